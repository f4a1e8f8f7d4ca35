from dataclasses import replace

from auctioneer.core.settings import Settings
from auctioneer.server.daemon import intake
from auctioneer.server.daemon.dispatcher import Dispatcher
from auctioneer.server.daemon.unavailable import Unavailable
from common.errors import InputError
from common.model.layout import Layout, Place
from common.model.request import MissionRequest
from common.model.site_map import SiteMap
from tests.faults.stores import MemoryStore
from tests.support.corridor import corridor


def test_past_the_limit_of_open_missions_new_ones_are_refused_and_repeats_are_not(monkeypatch):
    monkeypatch.setattr(intake, "MAX_OPEN_MISSIONS", 2)
    dispatcher = Dispatcher(MemoryStore(), Settings(site=corridor(), epoch="e"), 0.0)
    requests = [MissionRequest(id=name, origin="a") for name in ("m1", "m2", "m3", "m1")]
    _, second, third, repeat = dispatcher.submit(requests, None, 0.0)
    assert (second.created, type(third), repeat.created) == (True, Unavailable, False)


def test_a_mission_that_no_agent_could_read_is_refused_and_its_neighbours_are_not():
    layout = Layout((Place("a"), Place("far")), distances=((0.0, 1e14), (1e14, 0.0)))
    site = replace(corridor(), map=SiteMap(layout))
    dispatcher = Dispatcher(MemoryStore(), Settings(site=site, epoch="e"), 0.0)
    requests = [MissionRequest(id=place, origin="a", destination=place) for place in ("far", "a")]
    far, near = dispatcher.submit(requests, None, 0.0)
    assert (type(far), "beyond the limits" in str(far), near.created) == (InputError, True, True)
