"""The record in which an experiment describes itself."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from simulations.config.errors import Config

if TYPE_CHECKING:
    from simulations.engine.planner import Planner


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """All that the config, the planner and the rules know of an experiment.

    Attributes
    ----------
    schema : str
        The JSON Schema of its section of the config, as YAML. It may use the anchors of
        ``config/types.yaml``.
    plan : callable
        ``plan(planner)`` adds its jobs.
    rules : sequence of str
        The Snakemake rules of its simulations. A simulation's name starts with its rule's.
    check : callable, optional
        ``check(section, config)`` raises ConfigError for what a schema cannot see, and may fill
        in the section. It is called only if the study runs the experiment.
    needs : sequence of str
        The experiments whose draws or tables it reads.
    """

    schema: str
    plan: Callable[["Planner"], None]
    rules: Sequence[str] = ()
    check: Callable[[Config, Config], None] | None = None
    needs: Sequence[str] = ()
