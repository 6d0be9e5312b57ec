"""`make bench`. Run it with nothing else on the machine."""

import platform

import numba
import numpy as np
import pandas as pd

from benchmarks.output import FOLDER, report
from benchmarks.scaling import plot_scaling, scaling_table
from benchmarks.stages import stage_table
from benchmarks.targets import target_table
from simulations.engine.records import cpu_name
from ucorr._internal import count_workers


def main() -> None:
    print(
        f"{cpu_name()}, {count_workers(-1)} cores; Python {platform.python_version()}, "
        f"NumPy {np.__version__}, Numba {numba.__version__}",
        flush=True,
    )
    report("targets", target_table())
    report("stages", pd.concat([stage_table(400), stage_table(10**6)]))
    scaling = scaling_table()
    scaling.to_csv(FOLDER / "time_against_n.csv", index=False)
    plot_scaling(scaling, FOLDER / "time_against_n.png")
    print(f"\nThe tables and time_against_n.png are in {FOLDER}/")


if __name__ == "__main__":
    main()
