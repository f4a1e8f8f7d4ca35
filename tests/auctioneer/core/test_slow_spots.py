from auctioneer.core.slow_spots import slow_spots, slow_spots_along
from common.model.layout import Layout, Link, Place
from common.model.learned import Learned, Paces
from common.model.queues import BLOCKED_S
from common.model.site_map import SiteMap


def test_only_what_is_slower_is_listed_and_a_link_counts_the_overall_pace():
    links = (("a", "b", 1.3), ("b", "c", 4.0), ("c", "d", 0.5))
    paces = Paces(0.5, links, (("a", "load", -30.0), ("b", "confirm", 40.0)))
    waits_s = (("door", BLOCKED_S), ("lift", BLOCKED_S + 50))
    assert [spot[:4] for spot in slow_spots(Learned(waits_s, paces))] == [
        ("link", ("b", "c"), 2.0, None),
        ("queue", ("lift",), None, 50),
        ("stop", ("b",), None, 40),
    ]


def test_a_route_has_its_own_spots_and_the_link_that_robots_now_go_round():
    links = (Link("a", "b", 10), Link("a", "c", 10), Link("c", "b", 10, name="lift"))
    links += (Link("b", "d", 10, name="door"),)
    layout = Layout(tuple(map(Place, "abcd")), links, shared={"lift": 1, "door": 1})
    stops_s = (("b", "unload", 30.0), ("c", "load", 30.0))
    paces = Paces(1.1, (("a", "b", 5.0), ("b", "d", 2.0)), stops_s)
    site_map = SiteMap(layout, learned=Learned((("door", 9.0), ("lift", 8.0)), paces))
    spots = slow_spots_along(site_map, ["b", "a"], 1.0)
    assert [spot.names for spot in spots] == [("a", "b"), (), ("b",), ("lift",)]
