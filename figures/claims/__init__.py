"""A study's verdict on each of the paper's claims."""

import pandas as pd

from figures.claims.findings import CannotJudgeError
from figures.claims.paper import CLAIMS
from figures.claims.verdicts import NOT_JUDGED, verdict
from figures.study import Study
from simulations.engine.storage import atomic_path


def judge(study: Study) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One row a claim, and one row for each check behind the verdicts."""
    claims, details = [], []
    for claim in CLAIMS:
        try:
            if not study.ran(claim.experiment):
                raise CannotJudgeError(f"needs the {claim.experiment} experiment")
            measured, checks = claim.judge(study)
        except CannotJudgeError as reason:
            measured, checks = f"{NOT_JUDGED}: {reason}", []
        held = sum(check.outcome == "holds" for check in checks)
        stated = (claim.claim, claim.paper, measured, verdict(checks), claim.rule)
        claims.append((*stated, held, len(checks), claim.key, claim.experiment))
        details += [
            (claim.key, c.name, c.value, *c.interval, c.at_least, c.at_most, c.outcome)
            for c in checks
        ]
    summary = ["claim", "paper", "measured", "verdict", "rule", "held", "checks", "key"]
    detail = ["key", "check", "value", "ci_low", "ci_high", "at_least", "at_most", "outcome"]
    return (
        pd.DataFrame(claims, columns=[*summary, "experiment"]),
        pd.DataFrame(details, columns=detail),
    )


def write_claims(study: Study) -> None:
    for name, table in zip(("claims", "claim_checks"), judge(study), strict=True):
        with atomic_path(study.folder / "tables" / f"{name}.csv") as path:
            table.to_csv(path, index=False, float_format="%.6g", lineterminator="\n")
