"""A study's config: its schema, its overlays and the checks on it."""
