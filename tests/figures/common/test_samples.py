from figures.common.samples import sample_notes

CONFIG = {
    "relationships": {
        "circle": {},
        "trial": {"file": "trial.csv", "x": "dose", "y": "response"},
        "fan": {"formula": "x * normal()"},
    },
    "regimes": {"gaussian": {"noise": "gaussian"}, "gaps": {"formula": "where(v > 1, nan, v)"}},
}


def test_a_report_says_where_ones_own_samples_come_from_and_that_rows_are_lost():
    sources, losses = sample_notes(CONFIG, ["circle", "trial", "fan"], ["gaussian", "gaps"])
    assert "trial.csv, with dose as x and response as y; fan is y = x * normal()" in sources
    assert "circle" not in sources
    assert "with gaps a method may see fewer than n" in losses


def test_built_in_samples_need_no_note():
    assert not list(sample_notes(CONFIG, ["circle"], ["gaussian"]))
