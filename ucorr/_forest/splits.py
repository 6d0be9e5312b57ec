"""A node of a tree, and the seven ways to split it at a point (Fig. 1).

+--+--+   +-----+   +--+--+   +--+--+   +-----+   +--+--+   +--+--+
|  |  |   |     |   |  |  |   |  |  |   |     |   |  |  |   |  |  |
|  |  |   +-----+   +--+  |   |  +--+   +--+--+   +--+--+   +--+--+
|  |  |   |     |   |  |  |   |  |  |   |  |  |   |     |   |  |  |
+--+--+   +-----+   +--+--+   +--+--+   +--+--+   +-----+   +--+--+
   0         1         2         3         4         5         6
"""

from typing import Any

import numpy as np

from ucorr._compiled.jit import step
from ucorr._data.sample import X, Y

SPLIT_NAMES = (
    "vertical",
    "horizontal",
    "left half cut",
    "right half cut",
    "lower half cut",
    "upper half cut",
    "four quadrants",
)
VERTICAL, HORIZONTAL, LEFT_CUT, RIGHT_CUT, LOWER_CUT, UPPER_CUT, QUADRANTS = range(len(SPLIT_NAMES))
NO_SPLIT, UNTRIED = -1, -2
# The child that each quadrant joins: lower left, lower right, upper left, upper right.
CHILD_OF_QUADRANT = np.array(
    [
        [0, 1, 0, 1],
        [0, 0, 1, 1],
        [0, 1, 2, 1],
        [0, 1, 0, 2],
        [0, 2, 1, 1],
        [0, 0, 1, 2],
        [0, 1, 2, 3],
    ]
)
# The same as cuts: the axis of the full cut, and whether its low and high side are cut across.
CUTS = np.array([[X, 0, 0], [Y, 0, 0], [X, 1, 0], [X, 0, 1], [Y, 1, 0], [Y, 0, 1], [X, 1, 1]])

# A rank counts a tree's own draws (eq. 6-7). A position counts the whole sample's sorted rows.
NODE = np.dtype(
    [
        ("low", np.int64, 2),  # [axis]: the node is the rectangle of ranks (low, high]
        ("high", np.int64, 2),
        ("start", np.int64, 2),  # [axis]: the same rectangle, as positions [start, stop)
        ("stop", np.int64, 2),
        ("observed", np.int64),  # the draws inside it
        ("key", np.uint64),  # of its own random numbers
        ("split", np.int64),  # the best of the seven, NO_SPLIT or UNTRIED
        ("cut", np.int64, 2),  # [axis]: that split's point, as a rank
        ("edge", np.int64, 2),  # [axis]: the same point, as a position
    ]
)


@step
def width_and_height(node: Any) -> tuple[int, int]:
    return node.high[X] - node.low[X], node.high[Y] - node.low[Y]
