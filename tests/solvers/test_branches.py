"""The bounds on a node's branches, against every set of sites."""

import itertools

import numpy as np
import pytest
from pytest import approx

from cfl_excel.solvers.bilevel.branches import Room, branch_bounds


@pytest.mark.parametrize("seed", range(30))
def test_no_sites_of_a_branch_rise_above_its_bound(seed):
    rng, count = np.random.default_rng(seed), 7
    heights, rises = rng.random(3), rng.normal(1, 1, (3, count))
    setup = rng.integers(0, 6, count).astype(float)
    room = Room(money=float(rng.integers(5, 14)), most=int(rng.integers(1, count + 1)))
    bounds = branch_bounds(heights, rises, setup, room)
    for size in range(1, room.most + 1):
        for sites in map(list, itertools.combinations(range(count), size)):
            if setup[sites].sum() <= room.money:
                assert (heights + rises[:, sites].sum(axis=1)).min() <= bounds[sites[0]] + 1e-9


def test_dear_sites_count_only_as_far_as_the_money_goes():
    # The money buys three cheap sites, but just one of the dear ones that rise most.
    rises, setup = np.array([[8.0, 8, 8, 1, 1, 1]]), np.array([8.0, 8, 8, 3, 3, 3])
    bounds = branch_bounds(np.zeros(1), rises, setup, Room(money=11.0, most=3))
    assert bounds[0] == approx(11, abs=0.5)
