# config.yaml -> raw draws -> tables -> figures -> results/<study>/report.html

import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.0")

ROOT = Path(workflow.basedir).resolve()
sys.path.insert(0, str(ROOT))

from simulations.config.loading import resolve_or_exit
from simulations.engine.sources import sources
from simulations.engine.wiring import PYTHON, Plan, outputs_of, shell_prefix


configfile: str(ROOT / "config.yaml")


STUDY = resolve_or_exit(config, workflow.configfiles)
PLAN = Plan(STUDY)
OUT = f"results/{STUDY['study']}"
TABLES = PLAN.tables
ILLUSTRATIONS = f"{OUT}/raw/illustrations.npz" if "illustrations" in PLAN.jobs else None
[PROVENANCE] = PLAN.jobs["provenance"].outputs
JOB_TIMINGS, METHOD_TIMINGS = PLAN.jobs["timings"].outputs
# Describes the jobs' software. They run in Snakemake's own interpreter, with or without conda.
ENVIRONMENT = next(map(str, ROOT.glob("environment.yml")), None)

shell.prefix(shell_prefix())
if workflow.is_main_process:
    PLAN.expire_untracked()


rule all:
    input:
        f"{OUT}/report.html",
        outputs_of(PLAN.table_jobs),


include: "rules/simulations.smk"
include: "rules/tables.smk"
include: "rules/figures.smk"


onstart:
    PLAN.report_progress(workflow.dag.needrun_jobs(), logger.info)


onsuccess:
    logger.info(f"The results are in {OUT}")
