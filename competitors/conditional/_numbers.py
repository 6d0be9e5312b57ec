"""A sample as numbers, for the tests that take nothing else."""

import numpy as np

from competitors.conditional import Sample


def as_matrix(sample: Sample) -> np.ndarray:
    """Columns x, y and z. Categories are numbered in x and y, and become dummies in z."""
    columns = [_numbered(sample.x), _numbered(sample.y)]
    for column in sample.z:
        if column.dtype.kind == "U":
            columns += [column == label for label in np.unique(column)[1:]]
        else:
            columns.append(column)
    return np.column_stack(columns).astype(float)


def _numbered(column: np.ndarray) -> np.ndarray:
    return np.unique(column, return_inverse=True)[1] if column.dtype.kind == "U" else column
