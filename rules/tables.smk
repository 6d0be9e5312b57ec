# From raw draws to tables, and the study's records of provenance and time.


localrules:
    provenance,
    timings,


rule tables:
    """Everything but the figures and the report."""
    input:
        outputs_of(WIRING.table_jobs),


for table_job in WIRING.table_jobs:

    rule:
        name:
            table_job.name
        input:
            read=outputs_of(table_job.reads),
            earlier=outputs_of(table_job.waits_for),
            code=WIRING.code_of(table_job),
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
            RUN_JOB
