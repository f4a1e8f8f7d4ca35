from itertools import permutations

import numpy as np
import pytest

from auctioneer.core.market.cycles import Quote, best_exchanges


def quotes_for(costs, owners):
    """Robots that pay `costs[robot][mission]` for each mission, whatever else they hold."""
    quotes = []
    for robot, own_costs in enumerate(np.array(costs, dtype=float)):
        drops = [mission for mission, owner in enumerate(owners) if owner == robot]
        added = np.array([0, *own_costs])
        added[[drop + 1 for drop in drops]] = np.inf
        quotes.append(Quote(drops, added - np.array([0, *own_costs[drops]])[:, None]))
    return quotes


def holding_one_each(costs):
    """Robot n holds mission n, and has no room for a second."""
    quotes = quotes_for(costs, range(len(costs)))
    for quote in quotes:
        quote.changes[0, 1:] = np.inf
    return quotes


def test_a_transfer():
    assert best_exchanges(quotes_for([[9], [2]], [0]), 1, 0.1) == [(7, [(0, 1)])]


def test_a_swap_where_no_transfer_fits():
    ((gain, moves),) = best_exchanges(holding_one_each([[5, 1], [1, 5]]), 2, 0.1)
    assert (gain, sorted(moves)) == (8, [(0, 1), (1, 0)])


def test_a_cycle_of_three_where_no_swap_gains():
    costs = [[5, 20, 1], [1, 5, 20], [20, 1, 5]]
    ((gain, moves),) = best_exchanges(holding_one_each(costs), 3, 0.1)
    assert (gain, sorted(moves)) == (12, [(0, 1), (1, 2), (2, 0)])


def test_nothing_moves_for_a_trifle():
    assert best_exchanges(quotes_for([[2.05], [2]], [0]), 1, 0.1) == []


@pytest.mark.parametrize("seed", range(30))
def test_the_first_exchange_is_the_best_over_up_to_three_robots(seed):
    costs = np.random.default_rng(seed).uniform(0, 10, (5, 5))
    cycles = (cycle for size in (2, 3) for cycle in permutations(range(5), size))
    best = max(
        sum(costs[giver, giver] - costs[c[n - 1], giver] for n, giver in enumerate(c))
        for c in cycles
    )
    exchanges = best_exchanges(holding_one_each(costs), 5, 1e-9)
    assert (exchanges[0].gain if exchanges else 0) == pytest.approx(max(best, 0))
    takers = [taker for exchange in exchanges for _, taker in exchange.moves]
    assert len(takers) == len(set(takers))
