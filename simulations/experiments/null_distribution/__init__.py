"""The null_distribution experiment."""
