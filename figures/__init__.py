"""A study's tables in; pictures, typeset tables, verdicts and the report out. No Monte Carlo."""
