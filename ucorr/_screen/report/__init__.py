"""One page on a whole table: what is related to what, and what could make that wrong."""
