"""Hatch's build hook: put the workflow inside the wheel's package, and so off the import path."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

FILES = ("Snakefile", "config.yaml", "environment.yml")
FOLDERS = ("rules", "configs", "profiles", "competitors", "simulations", "figures")


class PackWorkflow(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # it runs the checkout's own files; a copy would go stale
            return
        for name in FILES + FOLDERS:
            if (path := Path(self.root, name)).exists():
                build_data["force_include"][str(path)] = f"ucorr/_workflow/{name}"
