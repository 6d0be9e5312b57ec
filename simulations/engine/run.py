"""Run one job of the workflow: ``python -m simulations.engine.run ORDER [RAW_FILE ...]``.

ORDER is the JSON that ``plan.Job.order`` writes. The first output's suffix says what the job's
function returns: arrays (.npz), tables by name (.csv) or a dict (.json).
"""

import json
import resource
import sys
import time
from importlib import import_module
from pathlib import Path
from typing import Any

_STARTED = time.time()


def main(order: dict[str, Any], raw_files: list[str]) -> None:
    from simulations.engine import progress, storage

    progress.track(Path(order["progress"]))
    module, name = order["function"].split(":")
    function, spec = getattr(import_module(module), name), order["spec"]
    record = {key: order[key] for key in ("rule", "job", "fingerprint")}
    if order["outputs"][0].endswith(".json"):
        storage.write_json(order["outputs"][0], function(**spec))
    elif order["outputs"][0].endswith(".csv"):
        raws = [map(storage.read_raw, raw_files)] if raw_files else []
        tables = function(*raws, **spec)
        for output in order["outputs"]:
            storage.write_table(output, tables[Path(output).stem])
    else:
        arrays = function(**spec)
        if "_timing" in arrays:
            calls, seconds = arrays.pop("_timing")
            record |= {"method": spec["method"]["name"], "n": spec["n"]}
            record |= {"calls": int(calls), "call_seconds": float(seconds)}
        storage.write_raw(order["outputs"][0], storage.Raw(spec, arrays))
    storage.write_json(order["record"], record | _usage())
    progress.advance(1)


def _usage() -> dict[str, float]:
    finished = time.time()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return {
        "wall_seconds": round(finished - _STARTED, 3),
        "cpu_seconds": round(time.process_time(), 3),
        "peak_mb": round(peak / (2**20 if sys.platform == "darwin" else 2**10)),
        "started": round(_STARTED, 3),
        "finished": round(finished, 3),
    }


if __name__ == "__main__":
    main(json.loads(sys.argv[1]), sys.argv[2:])
