"""Values that are not known when a study is planned, since an earlier job must find them."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

_MARK = "$result_of"  # no name in a config starts with $


def result_of(job_name: str, array: str) -> dict[str, list[str]]:
    """Stands in a spec for an array that a planned simulation returns.

    The job waits for that simulation. Its function gets the array as a number or a list.

    Examples
    --------
    >>> spec = {"n": 400, "max_noise": result_of("pilot/circle", "scale")}
    >>> fill_in(spec, lambda job_name: {"scale": np.array(0.25)})
    {'n': 400, 'max_noise': 0.25}
    """
    return {_MARK: [job_name, array]}


def pilots_in(spec: Any) -> Iterator[str]:
    """The names of the jobs whose results stand in a spec, at any depth."""
    if isinstance(spec, dict) and _MARK in spec:
        yield spec[_MARK][0]
    elif isinstance(spec, dict | list | tuple):
        for item in spec.values() if isinstance(spec, dict) else spec:
            yield from pilots_in(item)


def fill_in(spec: Any, arrays_of: Callable[[str], Mapping[str, np.ndarray]]) -> Any:
    """A copy of the spec with each pilot's result in its place."""
    if isinstance(spec, dict) and _MARK in spec:
        job_name, array = spec[_MARK]
        return np.asarray(arrays_of(job_name)[array]).tolist()
    if isinstance(spec, dict):
        return {key: fill_in(item, arrays_of) for key, item in spec.items()}
    if isinstance(spec, list | tuple):
        return [fill_in(item, arrays_of) for item in spec]
    return spec
