"""Whole tables: every pair's test, and pictures of the findings."""
