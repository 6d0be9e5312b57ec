# snakemake --profile profiles/slurm
# Needs snakemake-executor-plugin-slurm, and the working directory and the Python environment on a
# file system that all nodes share. Each rule states its own memory and runtime.
executor: slurm
jobs: 100
local-cores: 1
latency-wait: 60
retries: 1  # a simulation's second attempt gets twice the time

# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
