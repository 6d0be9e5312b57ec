"""One self-contained page for a study: ``python -m figures.report FOLDER``."""

import base64
import json
import math
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import jinja2

from figures import tables
from figures.catalogue import Plan, planned_figures, planned_tables
from figures.names import describe_options
from figures.record import code_version, hardware, scale_note, summarise_jobs
from figures.study import Study, read_provenance
from figures.text import duration
from figures.typeset import Table
from figures.verdicts import HOW_VERDICTS_WORK, NOT_JUDGED
from simulations.storage import atomic_path

_SECTIONS = {
    "table1": "Coefficients as noise grows",
    "power": "Power",
    "leaderboard": "Leaderboard",
    "null_distribution": "The null distribution",
    "calibration": "Calibration",
    "properties": "Outliers and cost",
    "illustrations": "How the forest works",
}

# A title and a caption for each drawing function; a plan's options fill the braces.
_CAPTIONS = {
    "table1": (
        "Table 1",
        "The paper names neither its relationships nor its noise. Both are reconstructed, with "
        "the noise fitted to the five competitors' values and never to uCorr's.",
    ),
    "regimes_compared": (
        "The regimes compared",
        "Power over all relationships and noise levels. A level means something different in "
        "each regime, so compare the methods within a regime. The bars are conservative 95% "
        "Monte Carlo intervals.",
    ),
    "power_curves": (
        "Fig. 5, power: {regime}, n = {n:,}",
        "Regime: {definition}. Each method is tested against its own permutation null. The bands "
        "are 95% intervals that allow for the estimated cut-off, and the grey line is the test's "
        "level. The relationships lettered (a) to (h) and their noise scales are a "
        "reconstruction, since the paper's text names none.",
    ),
    "power_by_size": ("Power against sample size: {regime}", "Regime: {definition}."),
    "false_positives": (
        "False positives",
        "Rejections of independent samples with each regime's margins, with 95% intervals. The "
        "grey line is the nominal level.",
    ),
    "variants_compared": (
        "uCorr's options: {regime}",
        "Each row changes only the options that it names. The vertical line marks the defaults.",
    ),
    "leaderboard": (
        "Ranking: {regime}, n = {n:,}",
        "The worst shortfall is the most by which a method trails the best on one relationship.",
    ),
    "heat_map": ("Power by relationship: {regime}, n = {n:,}", "Darker is further behind."),
    "null_distribution": (
        "Fig. 6, uCorr under independence",
        "Above, the measured density and eq. 3. Below, the right tail: how often a p-value is at "
        "or below a nominal value, over that value, with 95% intervals. Above 1 a test rejects "
        "too often.",
    ),
    "calibration": (
        "False positives against n",
        "Bars are 95% intervals, and the grey line is the nominal level.",
    ),
    "splits": (
        "Fig. 1, the seven splits",
        "One point inside a leaf gives seven ways to split it. Each colour is one child.",
    ),
    "growing_tree": (
        "Fig. 2, one tree growing",
        "A circle with uniform noise. Each leaf is coloured by its label (eq. 9).",
    ),
    "fig3_gini_forests": ("Fig. 3, Gini forests", "The mean label of trees that split by eq. 5."),
    "fig4_random_forests": (
        "Fig. 4, semi-random forests",
        "The mean label of trees whose splits are drawn at random, with larger leaves favoured.",
    ),
}


@dataclass
class _Section:
    title: str
    figures: list[dict[str, str]] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)


def _figure(study: Study, plan: Plan) -> dict[str, str]:
    regime = study.config["regimes"].get(plan.options.get("regime"), {})
    title, caption = (
        text.format(**plan.options, definition=describe_options(regime))
        for text in _CAPTIONS.get(plan.name) or _CAPTIONS[plan.function]
    )
    png = base64.b64encode((study.folder / "figures" / f"{plan.name}.png").read_bytes()).decode()
    return {"name": plan.name, "title": title, "caption": caption, "png": png}


def _sections(study: Study) -> dict[str, _Section]:
    sections = {name: _Section(title) for name, title in _SECTIONS.items() if study.ran(name)}
    for plan in planned_figures(study.config).values():
        sections[plan.experiment].figures.append(_figure(study, plan))
    for name, experiment in planned_tables(study.config).items():
        if name == "leaderboard":
            sections[experiment].tables += tables.leaderboard_parts(study).values()
        elif name != "claims":
            sections[experiment].tables.append(tables.BUILDERS[name](study))
    return sections


def _limits(low: float, high: float) -> str:
    if math.isinf(low):
        return f"at most {high:g}"
    return f"at least {low:g}" if math.isinf(high) else f"{low:g} to {high:g}"


def _claims(study: Study) -> list[dict[str, Any]]:
    checks, claims = study.table("claim_checks"), study.table("claims").to_dict("records")
    for claim in claims:
        rows = [
            [
                c.check,
                _limits(c.at_least, c.at_most),
                c.outcome,
                f"{c.value:.3g}",
                f"{c.ci_low:.3g} to {c.ci_high:.3g}",
            ]
            for c in checks[checks.key == claim["key"]].itertuples()
        ]
        header = ["Check", "Limits", "Outcome", "Value", "95% interval"]
        claim["details"] = Table("", header, rows, labels=3)
    return claims


def _record(study: Study, provenance: dict[str, Any]) -> dict[str, str]:
    whole = summarise_jobs(study.timings("jobs")).iloc[-1]
    packages = [f"{name} {version}" for name, version in provenance["packages"].items()]
    return {
        "Seed": str(provenance["seed"]),
        "Code": f"ucorr {code_version(provenance)}",
        "Simulations": f"{whole.jobs} jobs, {duration(whole.cpu_seconds)} of CPU time, "
        f"{duration(whole.elapsed_seconds)} elapsed",
        "Machine": f"{hardware(provenance)}; {provenance['platform']}",
        "Software": ", ".join([f"Python {provenance['python']}", *packages]),
    }


def render_report(folder: Path) -> str:
    study, provenance = Study.open(folder), read_provenance(folder)
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    claims = _claims(study)
    return environment.get_template("report.html.jinja").render(
        study=study.name,
        scale_note=scale_note(study.config),
        judged=[claim for claim in claims if claim["verdict"] != NOT_JUDGED],
        unjudged=[claim for claim in claims if claim["verdict"] == NOT_JUDGED],
        how_verdicts_work=HOW_VERDICTS_WORK,
        sections=_sections(study),
        record=_record(study, provenance),
        config=json.dumps(study.config, indent=2, ensure_ascii=False),
    )


def write_report(folder: Path) -> None:
    page = render_report(folder)
    with atomic_path(folder / "report.html") as path:
        path.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    write_report(Path(sys.argv[1]))
