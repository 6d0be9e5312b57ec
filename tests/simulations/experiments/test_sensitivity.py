"""The two readings of a power curve, on made-up statistics whose power is known."""

import numpy as np
import pytest
from scipy import stats

from simulations import ConfigError, load_config
from simulations.engine.raw import Raw
from simulations.experiments.power.draws import array_name
from simulations.experiments.sensitivity.tables import half_power_noise, sensitivity_tables

LEVELS = list(range(10, 101, 10))
CUTOFF = stats.norm.isf(0.05)


def power(half, level):
    return stats.norm.sf(CUTOFF - CUTOFF * half / level)


def tables(halves, reps=2000):
    """Each method's statistic is a normal whose power is one half at the given level."""
    rng, raws = np.random.default_rng(0), []
    for method, half in halves.items():
        spec = {"method": {"name": method}, "n": 400, "levels": LEVELS}
        spec["regime"] = {"name": "g", "noise": "gaussian", "scale": 1}
        spec["relationships"] = [{"name": "r", "max_noise": 1}]
        arrays = {
            array_name("r", level, kind): rng.normal(shift, size=reps)
            for level in LEVELS
            for kind, shift in {
                "dependent": CUTOFF * half / level,
                "null": 0,
                "independent": 0,
            }.items()
        }
        raws.append(Raw(spec, arrays))
    order = {"regime": ["g"], "relationship": ["r"], "n": [400], "level": LEVELS}
    found = sensitivity_tables(
        raws, seed=0, alpha=0.05, order=order | {"method": list(halves)}, linear=[]
    )
    return found["power_leads"].set_index("method"), found["half_power"].set_index("method")


def test_a_curve_is_cut_between_its_levels_or_at_an_end():
    curves = np.array([[0.9, 0.7, 0.2], [0.4, 0.3, 0.1], [1, 0.9, 0.8]]).T
    assert list(half_power_noise(np.array([1.0, 2, 4]), curves)) == pytest.approx([2.8, 1, 4])


def test_leads_and_shares_are_the_true_ones():
    leads, halves = tables({"ucorr": 33, "rdc": 55, "pearson": 0})
    band = np.array([30, 40, 50])  # where the best has 0.5 to 0.95
    assert leads.cells.rdc == len(band)
    truth = np.mean(power(33, band) - power(55, band))
    assert leads.lead.rdc == pytest.approx(truth, abs=3.5 * leads.lead_se.rdc)
    assert halves.share.ucorr == pytest.approx(0.6, abs=3.5 * halves.share_se.ucorr)
    assert halves.share_se.ucorr < 0.04
    assert halves.share.rdc == 1
    assert halves.crossing.pearson == "below"
    assert np.isnan(halves.share.pearson)


def test_no_share_is_given_where_the_best_method_never_falls_to_one_half():
    _, halves = tables({"ucorr": 33, "rdc": 300}, reps=200)
    assert list(halves.crossing) == ["inside", "above"]
    assert halves.share.isna().all()


def test_the_claims_need_the_papers_methods():
    with pytest.raises(ConfigError, match="add dcor, mic, hoeffding, rdc"):
        load_config("sensitivity", {"methods": ["ucorr", "pearson"]})
