from math import inf

import numpy as np

from common.model import routing
from common.model.layout import Layout, Link, Passage, Place
from common.model.site_map import SiteMap
from tests.support.corridor import PLACES, corridor

TRIANGLE = (Place("a", 0, 0), Place("b", 30, 40), Place("c", 30, 0))


def test_with_no_links_a_trip_is_a_straight_line():
    assert SiteMap(Layout(TRIANGLE)).router(2).seconds("a", "b") == 25


def test_a_table_is_used_as_given():
    table = ((0, 100, 1), (7, 0, 1), (1, 1, 0))
    router = SiteMap(Layout(TRIANGLE, distances=table)).router(1)
    assert (router.seconds("a", "b"), router.seconds("b", "a")) == (100, 7)


def test_the_quickest_path_depends_on_the_speed():
    site_map = SiteMap(
        Layout(TRIANGLE, (Link("a", "b", delay_s=15), Link("a", "c"), Link("c", "b")))
    )
    assert site_map.router(1).path("a", "b") == [("a", 0), ("b", 65)]
    assert site_map.router(2).path("a", "b") == [("a", 0), ("c", 15), ("b", 35)]


def test_one_way_links_and_speed_limits_hold():
    router = SiteMap(Layout(TRIANGLE, (Link("a", "b", one_way=True, speed_limit=0.5),))).router(2)
    assert (router.seconds("a", "b"), router.seconds("b", "a")) == (100, inf)
    assert router.path("b", "a") == []


def test_a_closed_passage_is_closed_both_ways():
    router = SiteMap(corridor().map.layout, [Passage.between("c", "b")]).router(1)
    assert router.seconds("a", "d") == router.seconds("d", "a") == inf


def test_times_stay_right_when_the_map_outgrows_the_cache(monkeypatch):
    monkeypatch.setattr(routing, "CACHED_CELLS", 14)
    router, places = corridor().map.router(1), np.arange(len(PLACES))
    for _ in range(2):
        assert (router.table(places.tolist(), places) == 100 * abs(places[:, None] - places)).all()
