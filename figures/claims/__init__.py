"""The paper's claims, and the verdicts on them."""

from figures.claims.statements import judge

__all__ = ["judge"]
