"""Rejection rates model by model, their summary, and the times."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from simulations.engine.raw import Raw
from simulations.intervals import wilson

ALPHA = 0.05
TOLERATED = 0.08  # a level fails above this, if its interval also lies above alpha
TAIL_LEVELS = {"01": 0.01, "001": 0.001}


def conditional_tables(raws: Iterable[Raw]) -> dict[str, pd.DataFrame]:
    rates = pd.DataFrame(
        _row(spec, model, pvalues)
        for spec, arrays in raws
        for model, pvalues in zip(spec["models"], arrays["pvalues"], strict=True)
    )
    keys = ["method", "size", "null_model"]
    nulls = rates[rates.kind == "level"].set_index(keys)
    fails = (nulls.rate > TOLERATED) & (nulls.ci_low > ALPHA)
    rates["level_fails"] = fails.reindex(pd.MultiIndex.from_frame(rates[keys])).to_numpy()
    groups = rates[~rates.extreme].groupby(["size", "method"], sort=False)
    summary = pd.DataFrame(
        {"size": size, "method": method, **_level(rows), **_power(rows)}
        for (size, method), rows in groups
    )
    return {
        "conditional_rates": rates,
        "conditional_summary": summary.sort_values("size", kind="stable"),
    }


def _row(spec: Any, model: Any, pvalues: np.ndarray) -> dict[str, Any]:
    rate = wilson(np.count_nonzero(pvalues <= ALPHA), len(pvalues))
    return {
        "method": spec["method"]["name"],
        "size": spec["n"],
        "model": model["name"],
        "kind": "power" if "null_model" in model else "level",
        "null_model": model.get("null_model", model["name"]),
        "extreme": model.get("extreme", False),
        "n": model["n"],
        "reps": len(pvalues),
        "undefined": np.count_nonzero(np.isnan(pvalues)),
        "rate": rate.value,
        "rate_se": rate.se,
        "ci_low": rate.low,
        "ci_high": rate.high,
        **{f"count_{key}": np.count_nonzero(pvalues <= at) for key, at in TAIL_LEVELS.items()},
    }


def _level(rows: pd.DataFrame) -> dict[str, Any]:
    nulls = rows[rows.kind == "level"]
    worst, samples = nulls.loc[nulls.rate.idxmax()], int(nulls.reps.sum())
    found: dict[str, Any] = {"nulls": len(nulls), "failures": int(nulls.level_fails.sum())}
    found["samples"] = samples
    found |= {"worst_model": worst.model, "worst": worst.rate, "worst_se": worst.rate_se}
    counts = {"05": round((nulls.rate * nulls.reps).sum())}
    counts |= {key: nulls[f"count_{key}"].sum() for key in TAIL_LEVELS}
    for key, count in counts.items():
        pooled = wilson(count, samples)
        found |= {f"pooled_{key}": pooled.value, f"pooled_{key}_se": pooled.se}
    return found


def _power(rows: pd.DataFrame) -> dict[str, Any]:
    links = rows[rows.kind == "power"]
    error = math.sqrt((links.rate_se**2).sum()) / len(links) if len(links) else math.nan
    return {"alternatives": len(links), "mean_power": links.rate.mean(), "mean_power_se": error}


def conditional_times(raws: Iterable[Raw]) -> dict[str, pd.DataFrame]:
    rows = [
        {"method": spec["method"]["name"], "n": n, "calls": calls, "seconds": seconds}
        for spec, arrays in raws
        for n, calls, seconds in zip(spec["sizes"], arrays["calls"], arrays["seconds"], strict=True)
        if calls
    ]
    return {"conditional_time": pd.DataFrame(rows)}
