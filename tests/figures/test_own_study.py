"""A study that is not the paper's shows its user's names, and says how each method was judged."""

import re
import shutil

import numpy as np
import pytest
from matplotlib.text import Text

from figures import power, tables
from figures.calibration import findings
from figures.catalogue import planned_figures, planned_tables
from figures.claims import write_claims
from figures.draw import _plan_of, draw, order_for
from figures.leaderboard import baseline_note
from figures.study import Study, StudyError
from figures.tables import write_tables
from simulations import load_config, power_curve
from tests.figures.report.test_report import Page
from tests.figures.studies import simulate
from tests.simulations.experiments.test_sample_size import t_test

MARKED = "Too sure [own p-value]"


def always_zero(x, y):
    return 0.0


OWN = {
    "study": "mine",
    "title": "My test & the field",
    "highlight": "sure",
    "experiments": ["power", "leaderboard", "calibration", "sample_size"],
    "methods": ["pearson", "sure", "forgot"],
    "custom_methods": {
        "sure": {"function": f"{__name__}:always_zero", "pvalue": True, "label": "Too sure"},
        "forgot": {"function": f"{t_test.__module__}:t_test"},
    },
    "relationships": {"circle": {"max_noise": "auto"}},
    "power": {"n": [20, 80], "reps": 60, "levels": [10, 40], "relationships": ["circle", "linear"]},
    "calibration": {"n": 20, "reps": 20, "alpha": 0.05, "margins": "tied"},
    "sample_size": {"relationships": "linear", "level": 20, "reps": 50, "max_n": 100},
}


@pytest.fixture(scope="module")
def mine(tmp_path_factory):
    """Without its pictures' files, which take most of the time."""
    study = simulate(tmp_path_factory.mktemp("mine"), OWN)
    (study.folder / "figures").mkdir()
    for name in planned_figures(study.config):
        (study.folder / "figures" / f"{name}.png").touch()
    write_claims(study)
    write_tables(study)
    return study


def drawn(study, name):
    """As the workflow draws it, from the plan's JSON."""
    return draw(study.folder, _plan_of(order_for(planned_figures(study.config)[name])))


def test_the_report_is_the_users(mine):
    text = Page(mine.folder).text.partition("Resolved config")[0]
    assert text.count(OWN["title"]) == 2  # the tab and the heading
    body = text.rpartition(OWN["title"])[2]
    assert not re.search(r"Mahdi|[Cc]laim|paper|[Ff]ig\.? ?\d", body)
    assert "forgot has a power of" in text
    assert "figures/power_gaussian_n20.pdf" in text


def test_panels_are_lettered_in_order_and_the_highlight_alone_is_bold(mine):
    first, second = drawn(mine, "fig5_power_gaussian_n20").axes
    assert [first.get_title("left"), second.get_title("left")] == ["(a) circle", "(b) linear"]
    pearson, sure, forgot = (line.get_linewidth() for line in first.lines[:3])
    assert sure > pearson == forgot


def test_every_figure_and_table_says_who_was_judged_by_a_pvalue(mine):
    for name in planned_figures(mine.config).keys() - {"calibration_rates"}:
        assert MARKED in {text.get_text() for text in drawn(mine, name).findobj(Text)}, name
    for name in planned_tables(mine.config).keys() - {"claims", "calibration_rates"}:
        assert MARKED in (mine.folder / "typeset" / f"{name}.csv").read_text("utf-8"), name
    without_config = power.power_curves(mine.table("power"))
    assert "sure [own p-value]" in {text.get_text() for text in without_config.findobj(Text)}


def test_a_pvalue_of_zero_is_shown_up(mine):
    rates = tables.false_positives(mine)
    assert rates.rows[0][rates.header.index(MARKED)].startswith("1.000")
    [finding] = findings(mine)
    assert "Too sure rejects too often in 2 of 2 cases" in finding


def test_power_against_n_has_one_amount_of_noise(mine):
    piloted, panel = drawn(mine, "power_against_n_gaussian").axes
    held = mine.table("power_against_n").query("relationship == 'circle' and method == 'pearson'")
    assert held.noise.nunique() == 1
    np.testing.assert_array_equal(piloted.lines[0].get_xydata(), held[["n", "power"]])
    rows = mine.table("power").query("relationship == 'linear' and method == 'pearson'")
    np.testing.assert_array_equal(
        panel.lines[0].get_xydata(), rows[rows.level == 40][["n", "power"]]
    )
    assert panel.get_xlabel() == "noise 0.32"


def test_the_sample_sizes_are_drawn_and_typeset(mine):
    row = mine.table("sample_size").set_index("method").loc["pearson"]
    [panel] = drawn(mine, "n_needed_gaussian").axes
    assert panel.lines[0].get_xydata().tolist() == [[row.n_needed, 0]]
    sizes = {cells[2]: cells[3] for cells in tables.sample_size(mine).rows}
    assert sizes == {MARKED: "at most 10", "Pearson": f"{row.n_needed:.0f}", "forgot": "over 100"}


def test_an_unpaired_comparison_is_named(mine, tmp_path):
    assert list(baseline_note(mine)) == []
    assert "unpaired" not in tables.leaderboard(mine).note
    folder = shutil.copytree(mine.folder, tmp_path / "mine")
    suite, board = mine.table("suite_power"), mine.table("leaderboard")
    suite["paired"], board["paired"] = suite.relationship == "circle", False
    suite.to_csv(folder / "tables/suite_power.csv", index=False)
    board.to_csv(folder / "tables/leaderboard.csv", index=False)
    study = Study(folder, {**mine.config, "baseline": "extended"})
    [note] = baseline_note(study)
    assert re.search("On 1 of the 2 relationships.* extended.* unpaired", note)
    assert "unpaired" in tables.leaderboard(study).note


def test_a_missing_table_names_the_experiments_that_ran(mine):
    with pytest.raises(StudyError, match=r"no table 'null_summary'.* are power, leaderboard"):
        mine.table("null_summary")


def test_a_notebook_is_warned_of_a_pvalue_taken_for_a_statistic():
    with pytest.warns(UserWarning, match="set 'pvalue: true'"):
        power_curve("linear", methods=["forgot"], n=50, levels=[5], config=load_config(OWN))


@pytest.mark.parametrize(
    ("overlay", "numbered"),
    [
        ({}, {"Table 1", "Fig. 5", "Fig. 6"}),
        ({"methods": ["ucorr", "xi"], "table1": {"n": 50}}, {"Fig. 6"}),
        ({"power": {"relationships": ["circle"]}, "null_distribution": {"n": 500}}, {"Table 1"}),
        ({"power": {"regimes": ["ties"]}}, {"Table 1", "Fig. 6"}),
    ],
)
def test_the_papers_numbers_need_its_design(overlay, numbered):
    config = load_config({"experiments": ["table1", "power", "null_distribution"]}, overlay)
    titles = " ".join(plan.title for plan in planned_figures(config).values())
    assert set(re.findall(r"(?:Fig\.|Table) \d", titles)) == numbered
