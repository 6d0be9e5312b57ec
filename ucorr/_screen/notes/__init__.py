"""Notes on a table: what would lead a reader of its p-values to a wrong conclusion."""
