"""The multiscale test, this project's extension for any two columns."""
