"""The table1 experiment."""
