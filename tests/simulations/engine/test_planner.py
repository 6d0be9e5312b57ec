import pytest

from figures.catalogue import MODULES
from simulations import load_config
from simulations.engine.in_memory import compute
from simulations.engine.planner import Planner
from simulations.experiments import experiments
from simulations.plan import plan_jobs
from tests.workflow.toy.simulation import EXPERIMENT as TOY

SMALL = {"methods": ["pearson"], "power": {"n": 20, "reps": 2, "levels": 1, "alpha": 0.5}}


def planned(*records, sides=6):
    planner = Planner(load_config(SMALL) | {"toy": {"reps": 5, "sides": sides}})
    for record in records:
        planner.include(record)
    return planner


def test_the_two_registries_agree_and_an_experiment_follows_those_it_needs():
    names = list(experiments())
    assert set(MODULES) == set(names)
    for place, record in enumerate(experiments().values()):
        assert set(record.needs) <= set(names[:place])


def test_jobs_run_in_memory_with_their_pilots_and_the_tables_that_they_read():
    planner = planned(experiments()["power"], TOY)
    assert list(compute(planner.writer_of("toy"))["toy"].top) == [60] * 5
    summary = compute(planner.writer_of("toy_summary"))["toy_summary"]
    assert summary.to_dict("records") == [{"rolls": 5, "cells": 8}]


def test_a_change_to_a_pilot_changes_the_fingerprint_of_all_that_follows():
    first, second = (planned(experiments()["power"], TOY, sides=k).jobs for k in (6, 8))
    changed = {name for name in first if first[name].fingerprint != second[name].fingerprint}
    assert changed == {"toy_pilot", "toy/rolls", "toy_tables", "toy_summary"}


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda p: p.simulation("other/a", "m:f", {}), "none of its experiment's rules"),
        (lambda p: p.simulation("warm_up/pearson", "m:f", {}), "two different jobs"),
        (lambda p: p.tables("m:f", {}, writes=["power"]), "both write 'power'"),
        (lambda p: p.tables("m:f", {}, writes=["a"], reads=["cost"]), "no job so far writes"),
    ],
)
def test_a_mistake_in_a_plan_is_named(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake(planned(experiments()["power"]))


def test_short_jobs_are_joined_and_long_ones_are_not():
    def jobs_of(method, reps):
        planned = plan_jobs(load_config({"power": {"reps": reps}}))
        return [
            job for name, job in planned.items() if name.startswith(f"power/gaussian/{method}/")
        ]

    assert len(jobs_of("ucorr", 5000)) == 8
    [joined] = jobs_of("pearson", 100)
    assert len(joined.spec["relationships"]) == 8
