"""Does dependence remain once other columns are known? docs/conditional.md has the method."""
