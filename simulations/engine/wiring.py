"""Answers Snakemake's questions about the planned jobs, so that the rules stay short."""

import base64
import contextlib
import json
import math
import os
import shlex
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from simulations.engine.planner import Job, plan_jobs
from simulations.engine.progress import Monitor
from simulations.engine.sources import ROOT

# Snakemake reruns a job whose command changes, so commands name the interpreter by a variable.
PYTHON = '"$UCORR_PYTHON" -P'


def shell_prefix() -> str:
    """Makes every job use this interpreter and these sources, from any working directory."""
    path = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
    exports = f"UCORR_PYTHON={shlex.quote(sys.executable)} PYTHONPATH={shlex.quote(path)}"
    return f"set -euo pipefail; export {exports}; ".replace("{", "{{").replace("}", "}}")


class Plan:
    """A study's jobs. The methods that take ``wildcards`` look a job up by ``wildcards.job``."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.jobs = plan_jobs(config)
        self.table_jobs = [job for job in self.jobs.values() if job.files]
        outputs = [file for job in self.table_jobs for file in job.outputs]
        self.tables = {Path(f).stem: f for f in outputs if Path(f).parent.name == "tables"}

    def code(self, wildcards: Any) -> list[str]:
        return self.jobs[wildcards.job].code

    def warm_up(self, wildcards: Any) -> list[str]:
        return outputs_of(self.jobs[wildcards.job].waits_for)

    def order(self, wildcards: Any) -> str:
        return self.jobs[wildcards.job].order

    def minutes(self, wildcards: Any, attempt: int) -> int:
        """A time limit with room for a node that is several times slower than expected."""
        return attempt * (15 + math.ceil(5 * self.jobs[wildcards.job].expected_seconds / 60))

    def expire_untracked(self) -> None:
        """Backdate results of other settings or code, where Snakemake has no notes on them.

        Its notes are in .snakemake/, which is easily deleted or left out of a copy. Without
        them it goes by modification times alone, and would miss an edit to the config.
        """
        for job in self.jobs.values():
            output, record = job.outputs[0], Path(job.record)
            note = Path(".snakemake/metadata", base64.urlsafe_b64encode(output.encode()).decode())
            if not os.path.exists(output) or os.path.exists(note):
                continue
            made_from = json.loads(record.read_bytes())["fingerprint"] if record.exists() else None
            if made_from != job.fingerprint:
                with contextlib.suppress(PermissionError):
                    os.utime(output, (1, 1))

    def report_progress(self, due: Iterable[Any], show: Callable[[str], None]) -> None:
        """Until Snakemake's ``due`` jobs are done, show the share finished and the time left."""
        jobs = [
            self.jobs[name] for job in due if (name := job.wildcards_dict.get("job")) in self.jobs
        ]
        weights = {
            Path(job.progress): job.expected_seconds for job in jobs if job.rule != "warm_up"
        }
        Monitor(weights).start(show)


def outputs_of(jobs: Iterable[Job]) -> list[str]:
    return [file for job in jobs for file in job.outputs]
