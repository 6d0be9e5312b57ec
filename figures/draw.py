"""Draw one planned figure as PNG and PDF: ``python -m figures.draw FOLDER < ORDER``."""

import json
import sys
from dataclasses import asdict
from importlib import import_module
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from figures.common.labels import Labels
from figures.common.section import FigurePlan
from figures.common.style import render
from simulations.engine.raw import read_raw
from simulations.engine.storage import atomic_path, read_table


def input_file(folder: str | Path, name: str) -> Path:
    """Where one of a plan's inputs lies in a study's folder."""
    return Path(folder, f"{name}.npz" if name.startswith("raw/") else f"tables/{name}.csv")


def order_for(plan: FigurePlan) -> str:
    """All that decides the picture, as JSON. The caption is no part of that."""
    function = f"{plan.draw.__module__}:{plan.draw.__name__}"
    return json.dumps([plan.name, function, plan.inputs, plan.options], default=asdict)


def draw(folder: Path, plan: FigurePlan) -> Figure:
    return plan.draw(*(_read(input_file(folder, name)) for name in plan.inputs), **plan.options)


def write_figure(folder: Path, plan: FigurePlan) -> None:
    figure = draw(folder, plan)
    for kind in ("png", "pdf"):
        with atomic_path(folder / "figures" / f"{plan.name}.{kind}") as path:
            path.write_bytes(render(figure, kind))
        figure.set_layout_engine("none")  # the layout is settled, and is half of the time


def _read(file: Path) -> Any:
    return read_raw(file).arrays if file.suffix == ".npz" else read_table(file)


def _plan_of(order: str) -> FigurePlan:
    name, reference, inputs, options = json.loads(order)
    if "labels" in options:
        options["labels"] = Labels(**options["labels"])
    module, function = reference.split(":")
    # Imported by name, so that an edit to one experiment's module redraws its figures alone.
    return FigurePlan(name, getattr(import_module(module), function), inputs, "", "", options)


if __name__ == "__main__":
    write_figure(Path(sys.argv[1]), _plan_of(sys.stdin.read()))
