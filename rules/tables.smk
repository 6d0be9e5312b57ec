# From raw draws to tables, and the study's records of provenance and time.


localrules:
    provenance,
    timings,


rule tables:
    """Everything but the figures and the report."""
    input:
        outputs_of(PLAN.table_jobs),
        ILLUSTRATIONS or [],


for table_job in PLAN.table_jobs:

    rule:
        name:
            table_job.name
        input:
            raw=outputs_of(table_job.reads),
            earlier=outputs_of(table_job.waits_for),
            code=table_job.code,
        output:
            table_job.outputs,
        log:
            f"{OUT}/logs/{table_job.name}.log",
        conda:
            ENVIRONMENT
        resources:
            mem_mb=2000,
            runtime=30,
        params:
            order=lambda wildcards, order=table_job.order: order,
        message:
            table_job.name
        shell:
            f"{PYTHON} -m simulations.engine.run {{params.order:q}} {{input.raw:q}} > {{log:q}} 2>&1"
