"""Plans, runs and stores jobs. It knows no experiment by name."""
