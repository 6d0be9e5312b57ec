"""Read a table as people save it: bytes -> rows of text -> named columns -> values."""
