"""uCorr, the paper's test. Its numbers are frozen to the bit."""
