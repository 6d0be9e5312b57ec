# The Monte Carlo jobs. Each experiment's record names its rules, and plans what each job draws.

from simulations.engine.planner import WARM_UP
from simulations.experiments import experiments

# Two experiments may share a rule.
SIMULATION_RULES = {name for record in experiments().values() for name in record.rules}


for simulation in [WARM_UP, *sorted(SIMULATION_RULES)]:

    rule:
        name:
            simulation
        input:
            code=WIRING.code,
            earlier=WIRING.earlier,
        output:
            f"{OUT}/raw/{{job}}.npz",
        log:
            f"{OUT}/logs/{{job}}.log",
        wildcard_constraints:
            job=f"{simulation}(?:/.+)?",
        conda:
            ENVIRONMENT
        resources:
            mem_mb=2000,
            runtime=WIRING.minutes,
        params:
            order=WIRING.order,
        message:
            "{wildcards.job}"
        shell:
            RUN_JOB
