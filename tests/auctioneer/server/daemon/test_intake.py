from auctioneer.core.settings import Settings
from auctioneer.server.daemon import intake
from auctioneer.server.daemon.dispatcher import Dispatcher
from common.model.request import MissionRequest
from tests.faults.stores import MemoryStore
from tests.support.corridor import corridor


def test_past_the_limit_of_open_missions_new_ones_are_refused_and_repeats_are_not(monkeypatch):
    monkeypatch.setattr(intake, "MAX_OPEN_MISSIONS", 2)
    dispatcher = Dispatcher(MemoryStore(), Settings(site=corridor(), epoch="e"), 0.0)
    requests = [MissionRequest(id=name, origin="a") for name in ("m1", "m2", "m3", "m1")]
    _, second, third, repeat = dispatcher.submit(requests, None, 0.0)
    assert (second.created, type(third), repeat.created) == (True, intake.Unavailable, False)
