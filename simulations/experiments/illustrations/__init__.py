"""The illustrations experiment."""
