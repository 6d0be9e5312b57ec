"""The calls whose results may never change, and the command that recorded them.

    PYTHONPATH=<a checkout of 139b368> python tests/ucorr/forest/frozen.py

The inputs come from SHAKE-128 and exact arithmetic, so they are the same under any NumPy. Record
again only to add a case, and only with that commit's code.
"""

import hashlib
import json
import warnings
from pathlib import Path

import numpy as np

import ucorr

RECORD = Path(__file__).with_name("frozen.json")


def make_pair(kind, n):
    """Two weakly related columns, so that few p-values underflow."""
    stream = hashlib.shake_128(f"{kind} {n}".encode()).digest(4 * n)
    u, noise = np.frombuffer(stream, "<u2").astype(np.int64).reshape(2, n)  # below 65,536
    v = noise + abs(u - 32_768) * 20 // (10 + n // 40)
    fraction = np.arange(n) / 2**20  # parts the ties of u and v
    return {
        "continuous": lambda: (u + fraction, v - fraction),
        "independent": lambda: (u + fraction, noise - fraction),
        "line": lambda: (np.arange(n), -np.arange(n)),
        "rounded": lambda: (u // 1_000, v // 1_000 / 8),
        "scales": lambda: (u // 13_108, v // 20_000),
        "binary": lambda: (u > 50_000, v > 50_000),
        "binary and continuous": lambda: (u > 50_000, v + fraction),
        "zeros": lambda: (np.maximum(u - 50_000, 0), np.maximum(v - 50_000, 0)),
        "rare": lambda: (u + fraction, u > 65_000),
        "dates": lambda: (u.astype("datetime64[D]"), v.astype("timedelta64[s]")),
        "huge": lambda: (2**62 + u, np.uint64(2**63 - 40_000) + v.astype(np.uint64)),
        "extremes": lambda: (np.where(u < 999, -np.inf, u * 1e300), np.where(v < 9e3, -0.0, v)),
        "lists": lambda: (u.tolist(), (v / 4).tolist()),
        "gaps": lambda: (np.where(noise % 7, u, np.nan), v),
    }[kind]()


# Either side of each size at which the defaults or the kernels take another path.
SIZES = [9, 10, 16, 17, 33, 34, 64, 100, 101, 400, 501, 2_001, 4_096, 4_097, 10_001, 32_768, 32_769]
KINDS = ["independent", "line", "rounded", "scales", "binary", "binary and continuous", "zeros"]
OPTIONS = [
    *({"n_trees": count} for count in (1, 2, 33, 129, 300)),
    *({"max_leaves": count} for count in (2, 200)),
    *({"n_trials": count} for count in (1, 16, 17, 50)),
    *({"min_leaf_width": width} for width in (1, 60)),
    *({"random_fraction": share} for share in (0, 1 / 3, 1)),
    *({"n_pairs": count} for count in (9, 2_000, 10**6)),
    *({"rng": seed} for seed in (1, 2**70)),
    {"leave_out": "either"},
    {"workers": 3},
    {"method": "permutation", "n_resamples": 70, "n_trees": 6},
    {"method": "permutation", "n_resamples": 40, "n_trees": 6, "leave_out": "either", "workers": 2},
]
CASES = [
    *(("continuous", n, {}) for n in [*SIZES, 100_000]),
    *((kind, n, {}) for kind in KINDS for n in (12, 300, 5_000, 40_000)),
    *((kind, 700, {}) for kind in ("rare", "dates", "huge", "extremes", "lists")),
    *((kind, 150, options) for kind in ("independent", "scales") for options in OPTIONS),
    ("gaps", 200, {"nan_policy": "omit"}),
    ("gaps", 200, {}),
    ("rounded", 40_000, {"leave_out": "either", "n_trees": 20}),
    ("continuous", 40_000, {"workers": 2, "n_trees": 140}),
    ("continuous", 9_000, {"max_leaves": 1_000, "min_leaf_width": 2, "n_trees": 20}),
]


def name_of(case):
    kind, n, options = case
    return ", ".join([kind, f"n={n}", *(f"{key}={value}" for key, value in options.items())])


def outcome(case):
    """The result, with its floats in hexadecimal."""
    kind, n, options = case
    with warnings.catch_warnings(action="ignore"):
        result = ucorr.ucorr(*make_pair(kind, n), **{"rng": 0} | options)
    return [result.statistic.hex(), result.pvalue.hex(), result.zscore.hex(), result.n, result.m]


if __name__ == "__main__":
    lines = (f"{json.dumps(name_of(case))}: {json.dumps(outcome(case))}" for case in CASES)
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    print(f"Recorded {len(CASES)} results of {ucorr.__file__}")
