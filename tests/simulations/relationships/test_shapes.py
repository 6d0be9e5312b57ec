"""hyppo's simulations against the package, and the shapes of spread against their laws."""

import numpy as np
import pytest
from scipy import stats

from competitors import statistic
from simulations import specs
from simulations.config.loading import load_config
from simulations.relationships import catalogue, hyppo_suite, spread
from simulations.sampling import Model
from tests.competitors.samples import oracle


def names_in(module):
    return [name for name, home in catalogue().items() if home == module.__name__]


HYPPO = [name.removeprefix("hyppo_") for name in names_in(hyppo_suite)]
# These use their random numbers in another order than hyppo does.
DRAWN_OTHERWISE = {"joint_normal", "uncorrelated_bernoulli", "two_parabolas", "circle", "ellipse"}
N = 50_000


@pytest.fixture
def from_hyppo():
    """hyppo draws from NumPy's global state, which is put back afterwards."""
    simulations, state = oracle("hyppo.tools").SIMULATIONS, np.random.get_state()  # noqa: NPY002

    def draw(name, n):
        np.random.seed(0)  # noqa: NPY002
        return np.hstack(simulations[name](n, 1)).T

    yield draw
    np.random.set_state(state)  # noqa: NPY002


def test_every_dependent_simulation_of_hyppo_is_here_in_its_order():
    assert [*HYPPO, "multimodal_independence"] == list(oracle("hyppo.tools").SIMULATIONS)


@pytest.mark.parametrize("name", [name for name in HYPPO if name not in DRAWN_OTHERWISE])
def test_the_same_random_numbers_give_hyppos_points(name, from_hyppo):
    ours = getattr(hyppo_suite, f"hyppo_{name}")(np.random.RandomState(0), 200)
    np.testing.assert_allclose(ours, from_hyppo(name, 200), atol=1e-12)


@pytest.mark.parametrize("name", sorted(DRAWN_OTHERWISE))
def test_the_joint_law_is_hyppos(name, from_hyppo):
    ours = getattr(hyppo_suite, f"hyppo_{name}")(np.random.default_rng(0), N)
    both = np.hstack([ours, from_hyppo(name, N)])
    i, j = (stats.rankdata(both, "min", axis=1).astype(int) - 1) * 15 // (2 * N)
    table = stats.contingency.crosstab(np.arange(2 * N) < N, 15 * i + j).count
    assert stats.chi2_contingency(table).pvalue > 1e-3


def draw(name):
    return getattr(spread, name)(np.random.default_rng(0), N)


@pytest.mark.parametrize(
    ("name", "variance"),
    [
        ("spread_vanishing", lambda x: x),
        ("spread_exponential", np.exp),
        ("spread_wave", lambda x: np.exp(2 * np.sin(3 * np.pi * x))),
    ],
)
def test_y_is_normal_with_its_variance(name, variance):
    x, y = draw(name)
    assert stats.kstest(y / np.sqrt(variance(x)), "norm").pvalue > 1e-3


@pytest.mark.parametrize(
    ("name", "size", "cdf"),
    [
        ("scale_student", lambda x, y: (x**2 + y**2) / 2, stats.f(2, 2).cdf),
        ("scale_two_regimes", np.hypot, lambda r: [0.7, 0.3] @ stats.rayleigh.cdf([r, r / 5])),
        ("scale_uniform", lambda x, y: np.maximum(abs(x), abs(y)), lambda r: r * (2 - r)),
    ],
)
def test_the_distance_from_the_centre_has_the_law_of_a_shared_scale(name, size, cdf):
    assert stats.kstest(size(*draw(name)), cdf).pvalue > 1e-3


@pytest.mark.parametrize(
    ("name", "holds"),
    [
        ("filled_disc", lambda x, y: np.hypot(x, y) <= 1),
        ("filled_triangle", lambda x, y: (y >= 0) & (y <= 2 - 2 * abs(x))),
        ("filled_plus", lambda x, y: (np.sort(np.abs([x, y]).T) <= [1 / 3, 1]).all(axis=1)),
    ],
)
def test_a_filled_shape_is_filled_evenly(name, holds):
    ours = np.array(draw(name))
    assert holds(*ours).all()
    box = np.random.default_rng(1).uniform(-2, 2, (2, 4 * N))
    i, j = np.floor(4 * np.hstack([ours, box[:, holds(*box)]]))
    table = stats.contingency.crosstab(np.arange(i.size) < N, 100 * i + j).count
    assert stats.chi2_contingency(table).pvalue > 1e-3


@pytest.mark.parametrize("name", names_in(spread))
def test_noise_weakens_the_dependence(name):
    config = load_config("extended")
    relationship = specs.relationship_spec(name, config, 400)
    model = Model(relationship, specs.regime_spec("standard", config))
    clean, noisy, drowned = (
        statistic("kl_v", *model.draw(np.random.default_rng(0), N, k * relationship["max_noise"]))
        for k in (0, 1, 30)
    )
    assert clean > 1.2 * noisy > 10 * drowned
