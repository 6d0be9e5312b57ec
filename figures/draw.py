"""Draw one planned figure as PNG and PDF: ``python -m figures.draw FOLDER PLAN_AS_JSON``."""

import importlib
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from figures.catalogue import ILLUSTRATIONS, Plan
from figures.common.style import render
from figures.study import read_table
from simulations.engine.storage import atomic_path


def _read(folder: Path, name: str) -> Any:
    if name == ILLUSTRATIONS:
        with np.load(folder / "raw" / f"{name}.npz") as arrays:
            return dict(arrays)
    return read_table(folder / "tables" / f"{name}.csv")


def draw(folder: Path, plan: Plan) -> Figure:
    # Imported by name, so that an edit to one figure's module redraws that figure alone.
    function = getattr(importlib.import_module(f"figures.{plan.module}"), plan.function)
    figure: Figure = function(*(_read(folder, name) for name in plan.inputs), **plan.options)
    return figure


def write_figure(folder: Path, plan: Plan) -> None:
    figure = draw(folder, plan)
    for kind in ("png", "pdf"):
        with atomic_path(folder / "figures" / f"{plan.name}.{kind}") as path:
            path.write_bytes(render(figure, kind))
        figure.set_layout_engine("none")  # the layout is settled, and is half of the time


if __name__ == "__main__":
    write_figure(Path(sys.argv[1]), Plan(**json.loads(sys.argv[2])))
