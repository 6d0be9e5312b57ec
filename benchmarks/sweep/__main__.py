"""Run the sweep. Each table's records are kept, so that a stopped run resumes."""

import argparse
import hashlib
import json
import sys
from pathlib import Path

import pandas as pd
from tqdm import tqdm

import ucorr
from benchmarks.output import markdown, report
from benchmarks.sweep import summary
from benchmarks.sweep.checks import Record, check_table
from benchmarks.sweep.tables import draw_names
from ucorr._internal import atomic_path

SEED = 2  # of the published sweep. The tables of other seeds were used in development


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.sweep", description=__doc__)
    parser.add_argument("--seed", type=int, default=SEED, help="another gives a fresh draw")
    parser.add_argument("--tables", type=int, default=300)
    options = parser.parse_args()
    folder = Path("results/sweep") / f"seed{options.seed}_{_code_digest()}"
    folder.mkdir(parents=True, exist_ok=True)
    names = tqdm(draw_names(options.seed, options.tables), unit=" tables", disable=None)
    records = pd.DataFrame([r for name in names for r in _records(name, options.seed, folder)])
    records.to_csv(folder / "records.csv", index=False)

    report("sweep_outcomes", summary.outcomes(records))
    report("sweep_planted", summary.planted_rates(records))
    report("sweep_slowest", summary.slowest(records))
    failed = summary.exceptions(records)
    print(f"\nThe plainest misses:\n{markdown(summary.misses(records))}")
    print(f"\nThe strongest false links:\n{markdown(summary.false_links(records))}")
    print(f"\nExceptions:\n{markdown(failed)}" if len(failed) else "\nNo exception.")
    print(f"\nEvery call is in {folder}/records.csv")
    return 1 if len(failed) else 0


def _records(name: str, seed: int, folder: Path) -> list[Record]:
    path = folder / f"{name.replace('/', '--')}.json"
    if not path.exists():
        with atomic_path(path) as draft:
            draft.write_text(json.dumps(check_table(name, seed)), encoding="utf-8")
    return [Record(*fields) for fields in json.loads(path.read_text(encoding="utf-8"))]


def _code_digest() -> str:
    """So that records made by other code are not resumed."""
    folders = Path(ucorr.__file__).parent, Path(__file__).parent
    files = sorted(path for folder in folders for path in folder.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:8]


if __name__ == "__main__":
    sys.exit(main())
