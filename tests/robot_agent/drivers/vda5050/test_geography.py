from types import SimpleNamespace

import pytest

from common.model.layout import Layout, Link, Place
from common.model.site_map import SiteMap

pytest.importorskip("paho.mqtt.client", reason="the vda5050 extra is not installed")

from robot_agent.drivers.vda5050.geography import Geography
from robot_agent.drivers.vda5050.settings import Broker, PlaceSettings, Settings
from robot_agent.drivers.vda5050.state import Position

SITE = SiteMap(
    Layout(
        (
            Place("a", 0, 0, "0"),
            Place("b", 20, 0, "0"),
            Place("c", 20, 20, "0"),
            Place("above", 0, 0, "1"),
        ),
        links=(Link("a", "b", one_way=True), Link("b", "c"), Link("c", "a"), Link("a", "above")),
    )
)


def geography(**settings):
    return Geography(SITE, Settings(broker=Broker(url=""), manufacturer="m", **settings))


def state(last, *position):
    at = Position(**dict(zip(("x", "y", "map_id"), position, strict=True))) if position else None
    return SimpleNamespace(last_node_id=last, position=at)


@pytest.mark.parametrize(
    ("settings", "reported", "place"),
    [
        ({}, state("b"), "b"),
        ({}, state("unheard-of"), None),
        ({"places": {"c": PlaceSettings(node_id="N3")}}, state("N3"), "c"),
        ({}, state("b", 20, 20.2, "0"), "c"),
        ({}, state("a", 0, 0, "1"), "above"),
        ({"floors": {"1": "upper"}}, state("", 0, 0, "upper"), "above"),
        ({"map_id": "all"}, state("above", 0, 0, "all"), "above"),
        ({"map_id": "all"}, state("c", 0, 0, "all"), "a"),
        ({}, state("a", 0, 0, "another map"), None),
        ({}, state("a", 10, -30, "0"), None),
    ],
)
def test_the_position_counts_for_more_than_the_last_node(settings, reported, place):
    here = geography(**settings).locate(reported, believed="a")
    assert (here and here.place) == place


@pytest.mark.parametrize(
    ("position", "rests_at", "leg", "first"),
    [
        ((2, 0), "b", ["b", "c"], 0),
        ((2, 0), "b", ["a", "c"], None),
        ((20, 5), "b", ["b", "c"], 1),
        ((20, 5), "b", ["b"], 0),
    ],
)
def test_from_within_a_link_it_turns_back_only_where_it_may(position, rests_at, leg, first):
    known = geography()
    here = known.locate(state("a", *position, "0"), believed="a")
    assert (known.resting_place(here, "a"), known.joins(here, leg)) == (rests_at, first)
