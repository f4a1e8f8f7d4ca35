"""An order names the other missions that it changes or ends."""

from types import SimpleNamespace

import pytest

from auctioneer.server.access.tokens import TokenFile
from tests.support.fleet import Fleet
from tests.support.ward import auctioneer

FAR_OFF = 4e9


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Fleet(tmp_path_factory.mktemp("affected")) as fleet:
        tokens = TokenFile(fleet.folder / "access")
        roles = {"ward": "requester", "lab": "requester", "desk": "operator", "night": "operator"}
        secrets = {name: tokens.create(name, role) for name, role in roles.items()}
        daemon = fleet.daemon("--access", tokens.path.parent, speed=1)

        def acting_as(name):
            daemon.http.headers["Authorization"] = f"Bearer {secrets[name]}"
            return daemon

        def command(name, *words):
            (file := fleet.folder / "token").write_text(secrets[name])
            result = auctioneer(*words, "--url", daemon.url, "--token-file", file)
            assert result.exit_code == 0, result.stderr
            return result.stdout

        yield SimpleNamespace(fleet=fleet, acting_as=acting_as, command=command)


def alerted(daemon):
    alerts = daemon.get("/v1/alerts")["alerts"]
    return {alert["mission"]: alert["text"] for alert in alerts if "by_other" in alert["kind"]}


def test_a_cancel_names_the_whole_chain_and_alerts_only_for_other_peoples(site):
    site.acting_as("ward").submit("first")
    site.acting_as("ward").submit("own", after="first")
    site.acting_as("lab").submit("theirs", after="own")
    said = site.command("ward", "cancel", "first")
    assert "own is rejected: it follows first" in said
    assert "theirs is rejected: it follows own" in said
    daemon = site.acting_as("lab")
    assert "own" not in alerted(daemon)
    assert "ward" in alerted(daemon)["theirs"]
    assert [(e["kind"], e["by"]) for e in daemon.story("theirs")][-1] == ("affected", "ward")
    again = site.acting_as("ward").http.delete("/v1/missions/first").json()
    assert (again["status"], again["affected"]) == ("cancelled", [])


def test_an_edit_names_those_that_wait_for_the_mission(site):
    daemon = site.acting_as("desk")
    daemon.submit("edited")
    daemon.submit("waits", after="edited")
    daemon.submit("bystander")
    answer = daemon.http.patch("/v1/missions/edited", json={"earliest_start": FAR_OFF}).json()
    assert [each["id"] for each in answer["affected"]] == ["waits"]


def test_a_closure_names_what_it_cuts_off_and_the_alert_goes_with_the_mission(site):
    site.acting_as("lab").submit("upstairs", destination="lab")
    daemon = site.acting_as("desk")
    daemon.submit("downstairs")
    answer = daemon.post("/v1/links/close", name="lift")
    assert [(each["id"], each["requested_by"]) for each in answer["affected"]] == [
        ("upstairs", "lab")
    ]
    assert "cut off" in alerted(daemon)["upstairs"]
    assert daemon.post("/v1/links/close", name="lift")["affected"] == []
    daemon.post("/v1/links/reopen", name="lift")
    daemon.http.delete("/v1/missions/upstairs")
    assert "upstairs" not in alerted(daemon)


def test_a_drain_names_what_is_auctioned_again(site):
    daemon = site.acting_as("desk")
    daemon.submit("planned", earliest_start=FAR_OFF, pinned_to="r1")
    (agent,) = site.fleet.join(daemon, "r1")
    daemon.await_status("planned", "assigned")
    assert "planned is auctioned again: r1 was drained" in site.command("desk", "drain", "r1")
    agent.stop()


def runs(daemon, name):
    missions = daemon.get("/v1/missions", search=f"{name}@", status="waiting,assigned")["missions"]
    return {each["id"]: each["destination"] for each in missions}


def add(site, name, destination):
    route = ("--origin", "pharmacy", "--destination", destination)
    site.command("desk", "recurring", "add", name, "0 * * * *", "--notice-s", 7200, *route)


def test_removing_a_timetable_names_the_runs_that_stay(site):
    add(site, "linen", "ward")
    daemon = site.acting_as("desk")
    made = runs(daemon, "linen")
    said = site.command("night", "recurring", "remove", "linen")
    assert len(made) >= 2
    assert all(f"{name} still goes to ward" in said for name in made)
    assert made.keys() <= alerted(daemon).keys() & runs(daemon, "linen").keys()


@pytest.mark.parametrize("destination", ["ward", "dock"])
def test_a_timetable_removed_with_its_runs_can_be_put_right_and_misses_none(site, destination):
    name, daemon = f"meals-{destination}", site.acting_as("desk")
    add(site, name, "ward")
    wrong = runs(daemon, name)
    site.command("desk", "recurring", "remove", name, "--cancel")
    assert runs(daemon, name) == {}
    add(site, name, destination)
    assert runs(daemon, name)[f"{max(wrong)}~2"] == destination
    assert not wrong.keys() & alerted(daemon).keys()
    assert daemon.get("/v1/alerts")["counts"]["missed"] == 0
