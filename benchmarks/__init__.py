"""Measurements of speed and of the p-values' level. See docs/performance.md and docs/method.md."""
