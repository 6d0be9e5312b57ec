"""The author's further shapes, at points worked out from their definitions."""

import numpy as np
import pytest

from simulations.relationships import author


class Fixed:
    """Stands in for a generator: u is 0.2 and 0.9, so the random signs are - and +."""

    def random(self, n):
        return np.array([0.2, 0.9])


@pytest.mark.parametrize(
    ("name", "x", "y"),
    [
        ("tent", [0.2, 0.9], [0.4, 0.2]),
        ("step", [0.2, 0.9], [0, 1]),
        ("cusp", [0.2, 0.9], [0.547723, 0.632456]),
        ("broken_cross", [0.16, 0.92], [0.44, 0.52]),
        ("lopsided_peak", [0.2, 0.9], [0.04, 0.10125]),
        ("unequal_lines", [0.2, 2.6], [0.6, 0.8]),
    ],
)
def test_points(name, x, y):
    np.testing.assert_allclose(getattr(author, name)(Fixed(), 2), [x, y], atol=1e-6)


def test_the_broken_cross_has_an_arm_in_each_corner_and_none_between():
    x, y = author.broken_cross(np.random.default_rng(0), 4000)
    counts = np.histogram2d(x, y, [[0, 0.4, 0.6, 1], [-0.4, 0, 0.2, 0.6]])[0]
    assert counts[::2, ::2].sum() == 4000
    assert counts[::2, ::2].min() > 900
