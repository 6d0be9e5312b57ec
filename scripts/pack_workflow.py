"""Hatch's build hook: put the workflow inside the wheel's package, and so off the import path."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

FILES = ("Snakefile", "config.yaml", "environment.yml")
FOLDERS = ("rules", "configs", "profiles", "competitors", "simulations", "figures")
# What `baseline` reads of each published study that has a baseline.json.
OF_A_BASELINE = (
    *("baseline.json", "provenance.json"),
    *("tables/power.csv", "tables/false_positives.csv", "tables/noise_scales.csv"),
)


class PackWorkflow(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # it runs the checkout's own files; a copy would go stale
            return
        studies = [
            file.parent.name for file in Path(self.root).glob("docs/results/*/baseline.json")
        ]
        published = [f"docs/results/{study}/{file}" for study in studies for file in OF_A_BASELINE]
        for name in (*FILES, *FOLDERS, *published):
            if (path := Path(self.root, name)).exists():
                build_data["force_include"][str(path)] = f"ucorr/_workflow/{name}"
