# Tables in; figures, verdicts, typeset tables and the report out.

import json
import re
from dataclasses import asdict

from figures.catalogue import planned_figures, planned_tables, settings_for_tables

FIGURES = planned_figures(STUDY)
FIGURE_INPUTS = dict(TABLES, illustrations=ILLUSTRATIONS)
TABLE_SETTINGS = json.dumps(settings_for_tables(STUDY))


rule figure:
    input:
        data=lambda wildcards: [
            FIGURE_INPUTS[name] for name in FIGURES[wildcards.figure].inputs
        ],
        code=lambda wildcards: sources(
            "figures.draw", f"figures.{FIGURES[wildcards.figure].module}"
        ),
    output:
        multiext(f"{OUT}/figures/{{figure}}", ".png", ".pdf"),
    log:
        f"{OUT}/logs/figures/{{figure}}.log",
    wildcard_constraints:
        figure="|".join(map(re.escape, FIGURES)) or "none",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        folder=lambda wildcards, output: Path(output[0]).parents[1],
        plan=lambda wildcards: json.dumps(asdict(FIGURES[wildcards.figure])),
    shell:
        f"{PYTHON} -m figures.draw {{params.folder:q}} {{params.plan:q}} 2> {{log:q}}"


rule claims:
    input:
        tables=list(TABLES.values()),
        code=sources("figures.claims.statements"),
    output:
        f"{OUT}/tables/claims.csv",
        f"{OUT}/tables/claim_checks.csv",
    log:
        f"{OUT}/logs/claims.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        folder=lambda wildcards, output: Path(output[0]).parents[1],
        settings=lambda wildcards: TABLE_SETTINGS,
    shell:
        f"{PYTHON} -m figures.claims.statements {{params.folder:q}} {{params.settings:q}} 2> {{log:q}}"


rule typeset_tables:
    input:
        rules.claims.output,
        METHOD_TIMINGS,
        tables=list(TABLES.values()),
        code=sources("figures.tables"),
    output:
        expand(
            f"{OUT}/typeset/{{name}}.{{kind}}",
            name=planned_tables(STUDY),
            kind=["tex", "csv"],
        ),
    log:
        f"{OUT}/logs/typeset_tables.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        folder=lambda wildcards, output: Path(output[0]).parents[1],
        settings=lambda wildcards: TABLE_SETTINGS,
    shell:
        f"{PYTHON} -m figures.tables {{params.folder:q}} {{params.settings:q}} 2> {{log:q}}"


rule report:
    input:
        rules.claims.output,
        rules.typeset_tables.output,
        PROVENANCE,
        JOB_TIMINGS,
        METHOD_TIMINGS,
        tables=list(TABLES.values()),
        figures=expand(rules.figure.output, figure=FIGURES),
        template=ROOT / "figures" / "report" / "report.html.jinja",
        code=sources("figures.report.page"),
    output:
        f"{OUT}/report.html",
    log:
        f"{OUT}/logs/report.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        folder=lambda wildcards, output: Path(output[0]).parent,
    shell:
        f"{PYTHON} -m figures.report.page {{params.folder:q}} 2> {{log:q}}"
