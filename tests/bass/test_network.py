import networkx as nx
import numpy as np
import pytest
from scipy import stats

import bassbook as bb
from bassbook.bass.network import per_period, spread


def test_full_mixing_gives_the_bass_curve():
    everyone = dict.fromkeys(range(200), range(200))
    sales = sum(per_period(spread(everyone, 0.08, 0.4, seed=s), 15) for s in range(15))
    expected = bb.bass.cumulative(sales.index, 0.08, 0.4, 1)
    np.testing.assert_allclose(sales.cumsum() / 3000, expected, atol=0.03)


def test_a_ring_follows_its_closed_form():
    # With two neighbours each, 1 - F = exp(-(p + q) t + q (1 - exp(-p t)) / p).
    times = spread(nx.cycle_graph(20_000), 0.05, 0.5, seed=0)
    t = np.arange(1, 21)
    waiting = np.exp(-0.55 * t - 10 * np.expm1(-0.05 * t))
    np.testing.assert_allclose(per_period(times, 20).cumsum() / 20_000, 1 - waiting, atol=0.015)


@pytest.mark.parametrize(("network", "q"), [(nx.empty_graph(2000), 1), (nx.cycle_graph(2000), 0)])
def test_without_word_of_mouth_waiting_times_are_exponential(network, q):
    assert stats.kstest(spread(network, 0.2, q, seed=0), "expon", args=(0, 5)).pvalue > 0.01


def test_word_runs_only_along_ties_and_in_their_direction():
    times = spread(nx.DiGraph([(0, 1), (1, 2), (2, 3)]), 0, 1, starters=[1], seed=0)
    assert times[0] == np.inf and 0 == times[1] < times[2] < times[3] < np.inf


def test_two_needed_contacts_cross_a_wide_bridge_but_not_a_single_tie():
    groups = nx.barbell_graph(4, 0)
    assert np.isfinite(spread(groups, 0, 1, starters=[0, 1], needed=2, seed=0)).sum() == 4
    groups.add_edges_from([(2, 4), (2, 5)])
    assert np.isfinite(spread(groups, 0, 1, starters=[0, 1], needed=2, seed=0)).all()


@pytest.mark.parametrize("seed", range(5))
def test_more_help_never_delays_anyone(seed):
    town = nx.gnm_random_graph(60, 150, seed=seed)
    usual = spread(town, 0.02, 0.3, needed=2, seed=seed)
    for change in ({"p": 0.03}, {"q": 0.5}, {"needed": 1}, {"starters": [7]}):
        helped = spread(town, **{"p": 0.02, "q": 0.3, "needed": 2} | change, seed=seed)
        assert (helped <= usual + 1e-9).all() and (helped < usual).any()


def test_a_dictionary_does_as_well_as_a_graph_and_repeated_ties_count_once():
    grid = nx.grid_2d_graph(4, 4)
    listed = {person: [*grid[person], *grid[person], person] for person in grid}
    assert spread(listed, 0.1, 0.5, seed=1).equals(spread(grid, 0.1, 0.5, seed=1))


def test_a_period_holds_its_end_but_not_its_start():
    assert per_period([0, 0.2, 1, 1.01, 3, 3.5, np.inf], 3).to_dict() == {1: 2, 2: 1, 3: 1}
    with pytest.raises(bb.InputError, match="from 0 up"):
        per_period([1, np.nan], 3)


@pytest.mark.parametrize(
    ("network", "options", "message"),
    [
        (np.eye(3), {}, "from_numpy_array"),
        ({}, {}, "no people"),
        ({1: [2]}, {}, "contacts of 1 include 2, who is not"),
        ({1: 2, 2: 1}, {}, "list of people, not 2"),
        ({1: []}, {"starters": [5]}, "starters include 5"),
        ({1: []}, {"starters": [[1]]}, "flat list"),
        ({1: []}, {"needed": 0.5}, "needed must be at least 1"),
    ],
)
def test_bad_input(network, options, message):
    with pytest.raises(bb.InputError, match=message):
        spread(network, 0.1, 0.1, seed=0, **options)
