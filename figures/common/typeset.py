"""A table as a reader sees it, in LaTeX, CSV or Markdown."""

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass

from figures.common import text

_PROSE = 40  # a column with a cell longer than this is wrapped
_PAGE_ROWS = 45


@dataclass(frozen=True)
class TextTable:
    """Cells are plain text. The first ``labels`` columns name the row; the rest are numbers."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    labels: int = 1

    def sparse_rows(self) -> list[list[str]]:
        """The rows, without leading labels that repeat those of the row above."""
        rows, above = [], [""] * self.labels
        for row in self.rows:
            same = 0
            while same < self.labels - 1 and row[same] == above[same]:
                same += 1
            rows.append([""] * same + list(row[same:]))
            above = list(row)
        return rows

    def csv(self) -> str:
        file = io.StringIO()
        rows = [map(text.spreadsheet, row) for row in (self.header, *self.rows)]
        csv.writer(file, lineterminator="\n").writerows(rows)
        return file.getvalue()

    def markdown(self) -> str:
        rule = [":--" if i < self.labels else "--:" for i in range(len(self.header))]
        header, *body = (map(text.markdown, row) for row in (self.header, *self.sparse_rows()))
        lines = [f"| {' | '.join(row)} |" for row in (header, rule, *body)]
        return "\n".join([*lines, "", text.markdown(self.note)]).strip()

    def _repr_markdown_(self) -> str:
        return self.markdown()

    def _latex_columns(self) -> list[str]:
        """Columns of prose share most of the line, each by its amount of text."""
        columns = list(zip(self.header, *self.rows, strict=True))
        prose = [sum(map(len, cells)) * (max(map(len, cells)) > _PROSE) for cells in columns]
        weights = [math.sqrt(amount) for amount in prose]
        return [
            rf">{{\raggedright\arraybackslash}}p{{{0.8 * weight / sum(weights):.2f}\linewidth}}"
            if weight
            else "lr"[index >= self.labels]
            for index, weight in enumerate(weights)
        ]

    def latex(self) -> str:
        """A tabular that shrinks where it would not fit the page."""
        columns = "".join(self._latex_columns())
        prose = "p{" in columns
        size = r"\scriptsize" if prose or len(self.rows) > _PAGE_ROWS else ""
        header, *body = (
            " & ".join(map(text.latex, row)) + r" \\" for row in (self.header, *self.sparse_rows())
        )
        lines = [
            rf"% {self.title}. Needs \usepackage{{array,booktabs,graphicx}}.",
            f"% {' '.join(self.note.split())}".strip(),
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{" + size + "%",
            rf"\begin{{tabular}}{{{columns}}}",
            *(
                r"\toprule",
                header,
                r"\midrule",
                ("\n\\addlinespace\n" if prose else "\n").join(body),
            ),
            r"\bottomrule",
            r"\end{tabular}}",
        ]
        return "\n".join(lines) + "\n"
