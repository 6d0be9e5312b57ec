"""The record in which an experiment says how its results are shown."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from matplotlib.figure import Figure

from figures.common.typeset import TextTable
from figures.study import Study

Config = Mapping[str, Any]


@dataclass(frozen=True)
class FigurePlan:
    """A figure, which is ``draw(*inputs, **options)``, saved as ``figures/<name>.png`` and .pdf.

    Each input names a table, or with ``raw/`` in front a simulation, whose arrays are passed.
    ``draw`` is a function at the top of its module, and the options are JSON, but for
    ``labels``. A figure whose name holds a number of the paper's, in a study of another design, is
    also saved as ``plain_name``, which is the name that the report gives.
    """

    name: str
    draw: Callable[..., Figure]
    inputs: Sequence[str]
    title: str
    caption: str
    options: Mapping[str, Any] = field(default_factory=dict)
    plain_name: str | None = None


@dataclass(frozen=True, kw_only=True)
class Section:
    """An experiment's part of the report: its paragraphs, then its figures, then its tables.

    Attributes
    ----------
    title : str
    published : sequence of str
        The tidy tables that ``figures.publish`` copies to the docs.
    also_published : callable
        Those that only some studies have.
    figures : callable
        The figures that a config leads to.
    tables : mapping of str to callable
        Each makes a table of a study, which also goes to ``typeset/<name>.tex`` and .csv.
    table_names : callable, optional
        Which of these a config leads to, if not all.
    shown_tables : callable, optional
        The tables of the report, where they differ from the typeset ones.
    folded : bool
        The report hides the tables behind a click, since a figure holds the same numbers.
    paragraphs : callable
        Plain text that opens the section, such as a finding in words.
    below_paper_scale : callable
        How a config has fewer replicates than the paper, if it does.
    """

    title: str
    published: Sequence[str] = ()
    also_published: Callable[[Study], Iterable[str]] = lambda study: ()
    figures: Callable[[Config], Iterable[FigurePlan]] = lambda config: ()
    tables: Mapping[str, Callable[[Study], TextTable]] = field(default_factory=dict)
    table_names: Callable[[Config], Iterable[str]] | None = None
    shown_tables: Callable[[Study], Iterable[TextTable]] | None = None
    folded: bool = False
    paragraphs: Callable[[Study], Iterable[str]] = lambda study: ()
    below_paper_scale: Callable[[Config], str] = lambda config: ""

    def tables_of(self, config: Config) -> dict[str, Callable[[Study], TextTable]]:
        names = self.table_names(config) if self.table_names else self.tables
        return {name: self.tables[name] for name in names}


def fewer_replicates(
    experiment: str, in_paper: int, unit: str, papers_design: Callable[[Config], bool]
) -> Callable[[Config], str]:
    """A `Section.below_paper_scale` that compares the experiment's ``reps`` with the paper's."""

    def describe(config: Config) -> str:
        reps = config[experiment]["reps"]
        if reps >= in_paper or not papers_design(config):
            return ""
        return f"{reps:,} samples {unit} (the paper has {in_paper:,})"

    return describe
