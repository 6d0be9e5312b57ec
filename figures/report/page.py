"""One self-contained page for a study: ``python -m figures.report.page FOLDER``."""

import base64
import json
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import jinja2

from figures import tables
from figures.captions import title_and_caption
from figures.catalogue import Plan, planned_figures, planned_tables
from figures.claims.verdicts import HOW_VERDICTS_WORK, NOT_JUDGED
from figures.common.text import duration
from figures.common.typeset import Table
from figures.report.record import code_version, hardware, scale_note, summarise_jobs
from figures.study import Study, read_provenance
from simulations.engine.storage import atomic_path

_SECTIONS = {
    "table1": "Coefficients as noise grows",
    "leaderboard": "Leaderboard",
    "power": "Power",
    "null_distribution": "The null distribution",
    "calibration": "Calibration",
    "properties": "Outliers and cost",
    "illustrations": "How the forest works",
}


@dataclass
class _Section:
    title: str
    figures: list[dict[str, str]] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)


def _figure(study: Study, plan: Plan) -> dict[str, str]:
    title, caption = title_and_caption(plan, study.config)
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


def _claims(study: Study) -> list[dict[str, Any]]:
    checks = study.table("claim_checks")
    return [
        claim | {"details": tables.checks(checks[checks.key == claim["key"]])}
        for claim in study.table("claims").to_dict("records")
    ]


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
