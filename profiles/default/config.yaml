# Snakemake applies this to every run. Cores and resources stay out: they would override a cluster's.
scheduler: greedy
rerun-incomplete: true
show-failed-logs: true
