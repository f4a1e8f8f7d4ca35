"""A state that has lost part of its history: to pruning, or by going back to a backup."""

import gzip
import json

from tests.support.fleet import site_text, until
from tests.support.ward import json_of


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


def test_a_restored_backup_does_not_run_again_what_a_restarted_agent_remembers(fleet):
    fleet.site.write_text(site_text(robots=1))
    daemon = fleet.daemon()
    (agent,) = fleet.join(daemon, "r1")
    daemon.post("/v1/robots/r1/drain")
    daemon.submit("done since")
    daemon.submit("not yet")
    json_of("backup", "--state", fleet.state, "--out", fleet.folder / "backup")
    daemon.http.delete("/v1/missions/not yet")
    daemon.post("/v1/robots/r1/restore")
    daemon.await_status("done since", "done")
    daemon.stop()
    agent.stop()
    fleet.state = fleet.folder / "backup"
    daemon = fleet.daemon()
    daemon.post("/v1/robots/r1/restore")
    fleet.join(daemon, "r1")
    until(lambda: set(daemon.statuses().values()) == {"done"})
    assert fleet.starts() == {"done since": 1, "not yet": 1}


def test_after_a_restore_a_reader_misses_nothing_and_is_told_of_a_stray_load(fleet):
    fleet.site.write_text(site_text(robots=1))
    daemon = fleet.daemon()
    (agent,) = fleet.join(daemon, "r1")
    json_of("backup", "--state", fleet.state, "--out", fleet.folder / "backup")
    daemon.submit("later", drop_s=1e6)
    until(lambda: daemon.mission("later")["custody"] == "robot")
    seen = daemon.get("/v1/events")["next_after"]
    for path in ("/v1/events", "/v1/events/stream"):
        assert daemon.http.get(path, params={"after": seen + 1000}).status_code == 410
    daemon.stop()
    agent.stop()
    fleet.state = fleet.folder / "backup"
    daemon = fleet.daemon()
    fleet.join(daemon, "r1")
    (alert,) = until(lambda: daemon.get("/v1/alerts")["alerts"])
    assert (alert["kind"], alert["robot"]) == ("load_mismatch", "r1")
    texts = [event["text"] for event in daemon.get("/v1/events", after=seen)["events"]]
    assert texts[0].startswith("the state is a backup")
    assert alert["text"] in texts
