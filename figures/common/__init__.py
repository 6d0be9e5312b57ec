"""What all figures and typeset tables are made with."""
