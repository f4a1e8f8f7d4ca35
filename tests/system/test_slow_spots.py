"""What the fleet has learned reaches the API, `explain` and the report."""

from contextlib import closing

from auctioneer.core.records import Changes, SiteRecord
from auctioneer.server.store.database import open_database
from auctioneer.server.store.writer import take_lead
from common.model.learned import Learned, Paces
from tests.support.ward import auctioneer


def test_a_slow_stop_is_shown_for_the_site_and_for_the_missions_that_meet_it(fleet):
    paces = Paces(stops_s=(("lab", "unload", 45.0), ("ward", "unload", 30.0)))
    with (
        closing(open_database(str(fleet.state), create=True)) as database,
        closing(take_lead(database, "UTC")) as store,
    ):
        store.commit(Changes(site=SiteRecord(learned=Learned(paces=paces))), {})
    daemon = fleet.daemon()
    daemon.submit("m1", "pharmacy", "ward")

    slower = daemon.get("/v1/site")["slower"]
    assert [(spot["names"], spot["extra_s"]) for spot in slower] == [(["lab"], 45), (["ward"], 30)]
    story = auctioneer("explain", "m1", "--url", daemon.url).stdout
    assert "Unloading at ward takes 30 s more" in story
    assert "at lab" not in story
    assert "Unloading at lab takes 45 s more" in daemon.http.get("/v1/report").text
