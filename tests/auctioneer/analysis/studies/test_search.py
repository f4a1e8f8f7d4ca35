from hypothesis import given
from hypothesis import strategies as st

from auctioneer.analysis.studies.search import next_sizes, smallest


def search(is_enough, guess, least=1, most=200):
    meets = {guess: is_enough(guess)}
    while sizes := next_sizes(meets, least, most):
        assert not sizes & meets.keys()
        meets |= {size: is_enough(size) for size in sizes}
    return meets


@given(st.integers(1, 220), st.integers(3, 200))
def test_the_threshold_is_found_from_any_guess_in_few_trials(needed, guess):
    meets = search(lambda size: size >= needed, guess, least=3)
    assert smallest(meets) == (max(needed, 3) if needed <= 200 else None)
    assert min(meets) >= 3
    assert max(meets) <= 200
    assert len(meets) <= 25


def test_a_smaller_fleet_behind_one_that_fails_is_found():
    assert smallest(search(lambda size: size >= 10 or size in (6, 8), guess=10)) == 6
