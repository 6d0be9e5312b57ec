"""The search for the extended study's noise scales."""

import math

import pytest

from simulations.config.loading import load_config
from simulations.fit_noise import half_power_noise


def test_a_line_gets_the_noise_at_which_pearsons_test_has_half_power():
    rho = math.tanh(1.96 / math.sqrt(50 - 3))
    expected = math.sqrt((rho**-2 - 1) / 3)
    fitted = half_power_noise("hyppo_linear", 50, load_config("extended"), ["pearson"])
    # The samples and the cut-off leave an error of about 5%.
    assert fitted == pytest.approx(expected, rel=0.15)


def test_a_shape_that_no_method_finds_gets_next_to_no_noise():
    assert 0 < half_power_noise("filled_disc", 50, load_config("extended"), ["spearman"]) < 0.01
