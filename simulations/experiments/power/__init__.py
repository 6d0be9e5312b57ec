"""The power experiment."""
