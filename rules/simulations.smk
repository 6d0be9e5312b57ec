# The Monte Carlo jobs. simulations/plan.py says what each one draws, and from which code.


# Compiles a method's kernels once, before its jobs fan out. Its output must not be marked
# ancient(): Snakemake would then overlook every other reason to rerun those jobs.
rule warm_up:
    input:
        code=PLAN.code,
        compiled=PLAN.warm_up,
    output:
        f"{OUT}/raw/{{job}}.npz",
    log:
        f"{OUT}/logs/{{job}}.log",
    wildcard_constraints:
        job="warm_up/.+",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=PLAN.minutes,
    params:
        order=PLAN.order,
    message:
        "{wildcards.job}"
    shell:
        f"{PYTHON} -m simulations.engine.run {{params.order:q}} > {{log:q}} 2>&1"


use rule warm_up as table1 with:
    wildcard_constraints:
        job="table1/.+",


use rule warm_up as power with:
    wildcard_constraints:
        job="power/.+",


use rule warm_up as power_null with:
    wildcard_constraints:
        job="power_null/.+",


use rule warm_up as null_distribution with:
    wildcard_constraints:
        job="null_distribution/.+",


use rule warm_up as calibration with:
    wildcard_constraints:
        job="calibration/.+",


use rule warm_up as properties with:
    wildcard_constraints:
        job="properties/.+",


use rule warm_up as cost with:
    wildcard_constraints:
        job="cost",


use rule warm_up as illustrations with:
    wildcard_constraints:
        job="illustrations",
