"""A daemon among a database that hangs, a slow link, systemd, and the passing of time."""

import gzip
import json
import os
import socket
from contextlib import closing

from tests.support.fleet import site_text, until
from tests.support.relay import Relay
from tests.support.ward import json_of


def health(daemon):
    return daemon.http.get("/healthz").status_code


def test_a_stuck_commit_is_reported_does_not_delay_a_stop_and_is_settled_afterwards(
    fleet, postgres
):
    fleet.state = postgres.new_database()
    leader, standby = fleet.daemon(), fleet.daemon()
    fleet.agent("r1", f"{leader.bind},{standby.bind}")
    leader.await_online("r1")
    fleet.callback(postgres.withhold_commits, False)
    postgres.withhold_commits(True)
    sent = []

    def is_refused():
        sent.append({"id": f"m{len(sent)}", "origin": "dock"})
        return leader.http.post("/v1/missions", json=sent[-1]).status_code == 503

    until(is_refused)
    assert health(leader) == 503
    until(lambda: leader.logged("held up") and health(standby) == 503)
    leader.terminate()
    assert leader.wait() == 0
    postgres.withhold_commits(False)
    until(lambda: standby.http.post("/v1/missions", json=sent[-1]).is_success)
    until(lambda: set(standby.statuses().values()) == {"done"})
    assert fleet.starts() == {mission["id"]: 1 for mission in sent}


def test_systemd_hears_that_it_is_ready_alive_and_stopping(fleet):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(fleet.folder / "notify"))
        systemd.settimeout(60)
        daemon = fleet.daemon(env=os.environ | {"NOTIFY_SOCKET": systemd.getsockname()})
        assert [systemd.recv(99) for _ in "12"] == [b"READY=1", b"WATCHDOG=1\nSTATUS=leading"]
        daemon.terminate()
        until(lambda: systemd.recv(99) == b"STOPPING=1")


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


def test_old_missions_are_archived_and_pruned_and_a_reader_behind_them_is_told(fleet):
    fleet.site.write_text(site_text(robots=1))
    daemon = fleet.daemon("--keep-days", 0.002, "--archive", "archive")
    daemon.submit("open", capability="flying")
    fleet.join(daemon, "r1")
    daemon.submit("old")
    until(lambda: list(daemon.statuses()) == ["open"])
    (file,) = (fleet.folder / "archive").iterdir()
    entry = json.loads(gzip.decompress(file.read_bytes()))
    assert (entry["id"], entry["record"]["status"]) == ("old", "done")
    for path in ("/v1/events?after=1", "/v1/events/stream?after=1"):
        assert daemon.http.get(path).status_code == 410
    daemon.submit("new")
    assert daemon.get("/v1/events")["events"][0]["id"] == max(map(int, entry["events"])) + 1
    assert daemon.story("open")[0]["kind"] == "requested"


def test_a_mission_that_is_done_or_rejected_cannot_be_cancelled(fleet):
    daemon = fleet.daemon()
    daemon.submit("done")
    daemon.submit("cancelled", capability="flying")
    daemon.submit("rejected", after="cancelled")
    fleet.join(daemon, "r1")
    daemon.await_status("done", "done")
    names = ("cancelled", "cancelled", "done", "rejected")
    codes = [daemon.http.delete(f"/v1/missions/{name}").status_code for name in names]
    assert codes == [200, 200, 409, 409]


def test_a_restored_backup_does_not_run_again_what_a_restarted_agent_remembers(fleet):
    daemon = fleet.daemon()
    (agent,) = fleet.join(daemon, "r1")
    daemon.post("/v1/robots/r1/drain")
    daemon.submit("done since")
    daemon.submit("not yet", pinned_to="r2")
    json_of("backup", "--state", fleet.state, "--out", fleet.folder / "backup")
    daemon.post("/v1/robots/r1/restore")
    daemon.await_status("done since", "done")
    daemon.stop()
    agent.stop()
    fleet.state = fleet.folder / "backup"
    daemon = fleet.daemon()
    daemon.post("/v1/robots/r1/restore")
    daemon.post("/v1/missions/not yet/pin", robot="r1")
    fleet.join(daemon, "r1")
    until(lambda: set(daemon.statuses().values()) == {"done"})
    assert fleet.starts() == {"done since": 1, "not yet": 1}
