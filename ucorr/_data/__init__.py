"""A column and its kind, and the ranks that are all a test may know of it."""
