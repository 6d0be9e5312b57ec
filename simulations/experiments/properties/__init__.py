"""The properties experiment."""
