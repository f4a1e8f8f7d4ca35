"""An agent behind a link that takes seconds to carry the map."""

from contextlib import closing

from tests.support.relay import Relay


def test_a_map_that_is_slow_to_cross_is_sent_once_and_again_only_if_it_changes(fleet):
    places = [f"p{number}" for number in range(150)]
    rows = (",".join([place, *("0" if p == place else "1.5" for p in places)]) for place in places)
    (fleet.folder / "table.csv").write_text("\n".join([",".join(["", *places]), *rows]))
    fleet.site.write_text('[map]\ndistances = "table.csv"\n[[robots]]\nid = "r1"\nplace = "p0"\n')
    daemon, map_bytes = fleet.daemon(), 9 * len(places) ** 2
    port = int(daemon.bind.rpartition(":")[2])
    link = fleet.enter_context(closing(Relay(port, down_bytes_per_s=map_bytes / 2)))
    fleet.agent("r1", f"tcp://127.0.0.1:{link.port}")
    daemon.submit("m1", "p0", "p1")
    daemon.await_status("m1", "done")
    daemon.post("/v1/site/reload")
    daemon.await_online("r1")
    assert map_bytes < link.bytes_down < 1.5 * map_bytes
    table = fleet.folder / "table.csv"
    table.write_text(table.read_text().replace("p149", "new"))
    daemon.post("/v1/site/reload")
    daemon.submit("m2", "p0", "new")
    daemon.await_status("m2", "done")
