"""Which fleet sizes to try next. Small fleets are slow to replay, so it starts from a guess."""

from collections.abc import Mapping

# Service need not rise with every robot, so this many sizes on each side of an answer are tried.
NEIGHBOURS = 2


def smallest(meets: Mapping[int, bool]) -> int | None:
    return min((size for size, met in meets.items() if met), default=None)


def next_sizes(meets: Mapping[int, bool], least: int, most: int) -> set[int]:
    """From the sizes tried so far, at least one. Empty once the search is over."""
    enough = smallest(meets)
    # Strides double, since each is as long as all those before it.
    stride = max(meets) - min(meets) + NEIGHBOURS
    if enough is None:
        return {min(max(meets) + stride, most)} - meets.keys()
    too_few = max((size for size in meets if size < enough), default=None)
    if too_few is None and enough > least:
        # By a quarter at most, since an overloaded fleet's queues make its replay slow.
        return {max(enough - stride, enough * 3 // 4, least)}
    if too_few is not None and enough - too_few > 1:
        return {(enough + too_few) // 2}
    return around(enough, least, most) - meets.keys()


def around(size: int, least: int, most: int) -> set[int]:
    return set(range(max(size - NEIGHBOURS, least), min(size + NEIGHBOURS, most) + 1))
