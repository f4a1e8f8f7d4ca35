import pytest

from auctioneer.core.closures import carried_over, changed, unmatched
from auctioneer.core.events import NotFound
from common.model.layout import Layout, Link, is_closed


def tower(*lobbies, name="lift"):
    return Layout((), (Link(lobbies[0], lobbies[1], name=name), Link(*lobbies[1:], name=name)))


def ends(closures):
    return [closure.one + closure.other for closure in closures]


def test_a_lift_closed_by_its_name_stays_closed_when_its_lobbies_are_renamed():
    closures = changed((), "lift", tower(*"abc"), closed=True)
    assert ends(carried_over(closures, tower(*"axc"))) == ["ax", "cx"]


def test_a_lift_with_one_floor_reopened_is_no_longer_closed_by_its_name():
    closures = changed((), "lift", tower(*"abc"), closed=True)
    closures = changed(closures, ("a", "b"), tower(*"abc"), closed=False)
    assert ends(carried_over(closures, tower(*"abc"))) == ["bc"]


def test_a_closure_that_fits_nothing_stays_until_it_is_reopened():
    edited = tower(*"xyz", name="hoist")
    closures = carried_over(changed((), "lift", tower(*"abc"), closed=True), edited)
    assert ends(unmatched(closures, edited)) == ["ab", "bc"]
    assert changed(closures, "lift", edited, closed=False) == ()
    with pytest.raises(NotFound, match="hoist"):
        changed(closures, "lift", edited, closed=True)


def test_of_two_lifts_between_the_same_lobbies_each_closes_alone():
    layout = Layout((), (Link("a", "b", name="east"), Link("a", "b", name="west")))

    def shut(closures):
        passages = {closure.passage for closure in closures}
        return [link.name for link in layout.links if is_closed(link, passages)]

    assert shut(changed((), "east", layout, closed=True)) == ["east"]
    both = changed((), ("a", "b"), layout, closed=True)
    assert shut(both) == ["east", "west"]
    assert shut(west := changed(both, "east", layout, closed=False)) == ["west"]
    assert changed(west, ("b", "a"), layout, closed=False) == ()
