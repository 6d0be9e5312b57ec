"""A study's report page."""
