"""The fit of Table 1's noise, on made-up methods whose response to noise is known."""

import numpy as np
import pytest

from simulations.engine.raw import Raw
from simulations.experiments.table1_fit.tables import Response, fit_noise, fit_table1

GRID = list(np.geomspace(0.002, 0.6, 20))
RIVALS = ("pearson", "dcor", "mic", "hoeffding", "rdc")


def five_methods(rng, noise, reps):
    """They fall with the noise at five rates, and share half of their error's variance."""
    means = 0.3 - np.outer([0.02, 0.05, 0.08, 0.1, 0.12], np.log(noise) * np.ones(reps))
    return means + 0.02 * (rng.normal(size=reps) + rng.normal(size=(5, reps)))


def test_the_range_holds_the_true_noise_95_times_in_100():
    rng = np.random.default_rng(0)
    rivals = Response(GRID, np.array([five_methods(rng, noise, 2000) for noise in GRID]))
    fits = [fit_noise(rivals, printed.round(2)) for printed in five_methods(rng, 0.05, 400).T]
    covered = np.mean([fit["noise_low"] <= 0.05 <= fit["noise_high"] for fit in fits])
    assert covered == pytest.approx(0.95, abs=0.035)  # 3 standard errors
    assert np.mean([fit["misfit"] for fit in fits]) == pytest.approx(4, abs=0.45)


def test_ucorr_has_no_say_in_the_fit():
    def table(shift):
        rng = np.random.default_rng(0)
        draws = np.array([five_methods(rng, noise, 50) for noise in [*GRID, 1]])
        arrays = dict(zip(RIVALS, draws.swapaxes(0, 1), strict=True))
        spec = {"relationships": [{"name": "linear", "noise": GRID}], "reps": 50}
        raws = [
            Raw(spec | {"method": {"name": name}}, {"linear": values})
            for name, values in (arrays | {"ucorr": arrays["rdc"] + shift}).items()
        ]
        return fit_table1(raws, used={"linear": [0.01, 0.1, 5]})["table1_fit"]

    plain, shifted = table(0), table(0.3)
    fitted = ["noise", "noise_low", "noise_high", "misfit", "used_misfit"]
    assert plain[fitted].equals(shifted[fitted])
    assert list(shifted.ucorr - plain.ucorr) == pytest.approx([0.3] * 3)
    assert list(plain.paper) == [0.93, 0.81, 0.48]
    assert list(plain.used_misfit.isna()) == [False, False, True]
