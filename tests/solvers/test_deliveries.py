"""Each way of finding one plan's deliveries, against brute force or the whole programme."""

import math

import numpy as np
import pytest
from pytest import approx

from cfl_excel.solvers.clock import Clock
from cfl_excel.solvers.highs import ArraySolver
from cfl_excel.solvers.single_level import deliveries
from cfl_excel.solvers.single_level.deliveries import assign
from cfl_excel.solvers.single_level.known_assignments import KnownAssignments
from cfl_excel.solvers.single_level.links import Assignment, OpenLinks, best_links
from tests.brute_deliveries import by_volume

NO_LIMIT = Clock.start(math.inf)
each_load = pytest.mark.parametrize("loads", ["customers", "demand", "shares"])


def random_links(rng, loads, customers):
    """Four DCs, with many ties among the profits, and no limits yet."""
    shape = (4, customers)
    profit = rng.integers(0, 30, shape) * (rng.random(shape) < 0.7) * 1.0
    load = np.ones(shape) * (1 if loads == "customers" else rng.integers(1, 9, customers))
    load *= rng.random(shape) if loads == "shares" else 1
    return OpenLinks(profit, load, np.full(4, np.inf))


def assert_best(links, found, loads, optimum):
    profit, load, capacity = links
    assert (found.extents * profit).sum() == approx(optimum, rel=1e-11)
    assert ((found.extents * load).sum(axis=1) <= capacity + 1e-8).all()
    assert found.extents.sum(axis=0).max() <= 1 + 1e-9
    assert loads != "customers" or set(np.unique(found.extents)) == {0, 1}
    # The duals are the best too, if their bound is the optimum.
    priced = (profit - found.duals[:, None] * load).max(axis=0, initial=0)
    full = found.duals > 0
    assert priced.sum() + found.duals[full] @ capacity[full] == approx(optimum, rel=1e-9)


def by_brute_force(links):
    options = [
        [(dc, profit, load) for dc, (profit, load) in enumerate(zip(*both, strict=True)) if profit]
        for both in zip(links.profit.T, links.load.T, strict=True)
    ]
    return by_volume(options, dict(enumerate(links.capacity)), split=True)


@each_load
@pytest.mark.parametrize("seed", range(6))
def test_sifting_gives_the_whole_programmes_optimum(loads, seed):
    rng = np.random.default_rng(seed)
    links = random_links(rng, loads, 400)
    links.capacity[:] = (links.load.sum(axis=1) * rng.uniform(0.05, 0.3, 4)).round()
    if seed % 2:
        links.capacity[0] = np.inf
    solver = ArraySolver(NO_LIMIT)
    whole = deliveries._by_programme(links, 1, solver)
    assert_best(links, deliveries._by_sifting(links, solver), loads, links.earned(whole.extents))


@each_load
def test_one_overloaded_dc_needs_a_programme_only_if_its_excess_overloads_another(loads):
    rng, by_knapsack = np.random.default_rng(0), []
    for _ in range(30):
        links = random_links(rng, loads, 12)
        wanted = (links.load * best_links(links.profit, 1)).sum(axis=1)
        full = wanted.argmax()
        links.capacity[:] = np.ceil(wanted * rng.uniform(1, 3, 4))
        links.capacity[full] = np.floor(wanted[full] * rng.random())
        found = assign(*links, 1, ArraySolver(NO_LIMIT))
        assert_best(links, found, loads, by_brute_force(links))
        by_knapsack.append(deliveries._by_knapsack(links, full) is not None)
    assert 5 <= sum(by_knapsack) <= 25


@pytest.mark.parametrize(("loads", "capacity"), [((0.1, 0.2), 0.3), ((0.1, 0.7), 0.8)])
def test_a_dc_that_is_just_full_but_for_rounding_splits_no_customer(loads, capacity):
    profit, load = np.array([[9.0, 9, 2], [1, 1, 1]]), np.array([[*loads, 1]] * 2)
    found = assign(profit, load, np.array([capacity, np.inf]), 1, ArraySolver(NO_LIMIT))
    assert found.extents.tolist() == [[1, 1, 0], [0, 0, 1]]


def test_only_exact_deliveries_of_the_very_same_links_are_recalled():
    links = OpenLinks(np.ones((1, 2)), np.ones((1, 2)), np.ones(1))
    estimate = Assignment(np.zeros((1, 2)), np.zeros(1), exact=False)
    first, second = (Assignment(np.eye(1, 2, at), np.ones(1)) for at in range(2))
    known = KnownAssignments()
    assert known.recall(links, lambda: estimate) is estimate
    assert known.recall(links, lambda: first) is first
    assert known.recall(links, lambda: second) is first
    for name, array in links._asdict().items():
        assert known.recall(links._replace(**{name: 2 * array}), lambda: second) is second
