"""The definitions of regimes and relationships, and a trial of the user's own before any job."""

import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from simulations import noise, specs
from simulations.config.checks import cause_of, check_files, check_function, choose, one_of
from simulations.config.errors import Config, ConfigError, Key
from simulations.formula import parse_curve, parse_random
from simulations.relationships import catalogue
from simulations.sampling import DATA_FILE, Model, Spec
from ucorr._internal import MIN_ROWS

_NO_NOISE = {"formula": "v", "axes": "y"}
_FOR_ANY_REGIME = ("axes", "scale", "round_to")
_KEYS_BY_KIND = {
    "formula": (),
    "function": ("options", "files"),
    "file": ("x", "y", "flags"),
}
# A config that defined one of these before it was built in keeps its own.
_MAY_BE_REDEFINED = ("independent",)
_TRIALS = 5
_MOST_TRIAL_ROWS = 10_000


def resolve_regime(name: str, regime: Config) -> None:
    key = ("regimes", name)
    kind = one_of(key, regime, ("noise", "formula", "function"))
    if kind == "noise":
        _resolve_family(key, regime)
        return
    for option in regime.keys() - {kind, *_FOR_ANY_REGIME, *_KEYS_BY_KIND[kind]}:
        raise ConfigError((*key, option), f"does not apply to a regime with a {kind!r}")
    if kind == "formula":
        with _blaming((*key, kind)):
            parse_random(regime[kind], ["v", "x", "s"])


def resolve_relationship(name: str, relationship: Config) -> None:
    key = ("relationships", name)
    own = relationship.keys() - {"max_noise", "axes"}
    if not own:
        kind = "built-in relationship (your own needs a formula, function or file)"
        choose(key, kind, [name], catalogue())
        return
    if name in catalogue() and name not in _MAY_BE_REDEFINED:
        raise ConfigError(key, "is built in; give your own another name")
    kind = one_of(key, relationship, tuple(_KEYS_BY_KIND))
    for option in own - {kind, *_KEYS_BY_KIND[kind]}:
        raise ConfigError((*key, option), f"does not apply to a relationship with a {kind!r}")
    if kind == "file":
        for axis in sorted({"x", "y"} - own):
            raise ConfigError((*key, axis), "is missing: name a column of the file")
    if kind == "formula":
        # An irrational offset keeps the probe off poles such as x = 1/2, which a draw never hits.
        x = (np.arange(10_000) + np.sqrt(0.5)) / 10_000
        with _blaming((*key, kind)):
            parse_curve(relationship[kind])(np.random.default_rng(0), x)


def check_samples(
    key: Key,
    relationships: Sequence[str],
    regimes: Sequence[str],
    sizes: Sequence[int],
    config: Config,
) -> None:
    """Try each formula, function and file that an experiment uses. `key` is that of its sizes."""
    own_regimes = [name for name in regimes if "noise" not in config["regimes"][name]]
    for name in own_regimes:
        regime = config["regimes"][name]
        _check_code(("regimes", name), regime, ("rng", "values", "x", "amount"))
        if not re.search(r"\b[vx]\b", regime.get("formula", "v")):
            advice = "The formula gives the whole noisy axis: to add noise, start it with 'v +'."
            _say_once(f"Note on the regime {name}: it uses neither v nor x. {advice}")
    n = min(*sizes, _MOST_TRIAL_ROWS)
    for name in relationships:
        definition = config["relationships"][name]
        _check_code(("relationships", name), definition, ("rng", "n"))
        if (rows := most_rows(name, config)) is not None and rows < max(sizes):
            problem = f"{definition['file']} has {rows:,} complete rows, too few for n = "
            raise ConfigError(key, f"{problem}{max(sizes):,} of the relationship {name!r}")
        shape = specs.shape_spec(name, config) | {"axes": definition["axes"]}
        for kind in _KEYS_BY_KIND.keys() & definition.keys():
            for size in {n, min(max(sizes), _MOST_TRIAL_ROWS)}:
                _try(("relationships", name, kind), shape, _NO_NOISE, size, 0, "")
        for regime_name in own_regimes:
            regime = config["regimes"][regime_name]
            kind = "formula" if "formula" in regime else "function"
            amount = _usual_amount(definition["max_noise"], regime["scale"])
            where = f" on {name!r} at s = {amount:g}"
            _try(("regimes", regime_name, kind), shape, regime, n, amount, where)


def most_rows(name: str, config: Config) -> int | None:
    """The complete rows of a relationship's file, if it has one."""
    definition, key = config["relationships"][name], ("relationships", name, "file")
    if "file" not in definition:
        return None
    try:
        rows = import_module(DATA_FILE).read_rows(definition)
    except OSError as error:
        problem = f"cannot open {definition['file']!r} from {Path.cwd()} ({error.strerror})"
        raise ConfigError(key, problem) from None
    except ValueError as error:
        hint = ". Flags go under the key 'flags'" if "--" in str(error) else ""
        raise ConfigError(key, f"{definition['file']}: {error}{hint}") from None
    if np.isinf([rows.x, rows.y]).any():
        advice = "to leave their rows out, name them under 'flags', as in \"--na inf\""
        raise ConfigError(key, f"{definition['file']} holds infinite values; {advice}")
    for note in rows.notes:
        _say_once(f"Note on {definition['file']}: {note}")
    return len(rows.x)


def _resolve_family(key: Key, regime: Config) -> None:
    family = regime["noise"]
    choose((*key, "noise"), "noise", [family], noise.FAMILIES)
    options = noise.default_options(family)
    for option in regime.keys() - {"noise", *_FOR_ANY_REGIME, *options}:
        users = [name for name in noise.FAMILIES if option in noise.default_options(name)]
        user = f"{' and '.join(users)} noise" if users else "a 'function'"
        raise ConfigError((*key, option), f"applies to {user}, not {family}")
    if family == "shuffled" and regime["scale"] != 1:
        raise ConfigError((*key, "scale"), "does not apply to shuffled noise; set 'share'")
    regime.update(options | regime)


def _check_code(key: Key, definition: Spec, arguments: Sequence[str]) -> None:
    if "function" in definition:
        check_function(key, definition["function"], arguments, definition.get("options", {}))
        check_files(key, definition)


def _usual_amount(max_noise: Any, scale: float) -> float:
    """That of level 50. A pilot's is not known yet, and a small one is the safest guess."""
    if max_noise == "auto":
        return 0.1
    return scale * (min(max_noise.values()) if isinstance(max_noise, dict) else max_noise) / 2


def _try(key: Key, shape: Spec, regime: Spec, n: int, amount: float, where: str) -> None:
    with _blaming(key):
        model = Model(shape, regime)
        seeds = (0, *range(_TRIALS))
        again, *samples = (model.draw(np.random.default_rng(seed), n, amount) for seed in seeds)
    most = max(len(x) for x, _ in samples)
    values = np.hstack([np.array(sample) for sample in samples])
    if not np.isfinite(values).all(axis=0).any():
        raise ConfigError(key, f"gives no row with finite x and y{where}")
    if np.isinf(values).any():
        raise ConfigError(key, f"gives infinite values{where}")
    if most < min(MIN_ROWS, n / 2):
        raise ConfigError(key, f"leaves only {most} of {n} rows{where}")
    if not np.array_equal(again, samples[0]):
        problem = "gives other numbers from the same seed; take all random numbers from rng"
        raise ConfigError(key, problem)


@contextmanager
def _blaming(key: Key) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # the user's function may raise anything
        is_formula = key[-1] == "formula" and isinstance(error, ValueError)
        raise ConfigError(key, str(error) if is_formula else cause_of(error)) from None


@cache
def _say_once(text: str) -> None:
    print(text, file=sys.stderr)
