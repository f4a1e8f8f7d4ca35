"""The commands, against a real daemon and agents."""

import signal
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from tests.support.fleet import until
from tests.support.ward import auctioneer


@pytest.fixture
def daemon(fleet):
    daemon = fleet.daemon()
    fleet.join(daemon, "r1", "r2")
    return daemon


@pytest.fixture
def run(daemon):
    def run(line, status=0):
        result = auctioneer(*line.split(), "--url", daemon.url)
        assert result.exit_code == status, result.output
        return result.output

    return run


def holder(daemon, name):
    return daemon.mission(name)["robot"]


def test_a_mission_is_edited_pinned_moved_by_draining_explained_and_cancelled(daemon, run):
    run("submit --id m1 --origin pharmacy --destination ward --earliest-start +100h")
    until(lambda: holder(daemon, "m1") == "r1")
    run("drain r1")
    until(lambda: holder(daemon, "m1") == "r2")
    run("pin m1 r1")
    until(lambda: "pinned to r1" in daemon.mission("m1")["reason"])
    run("restore r1")
    until(lambda: holder(daemon, "m1") == "r1")
    run("edit m1 --priority urgent")
    assert daemon.await_status("m1", "assigned")["rates"] == [5, 5, 5, 5]
    story = run("explain m1")
    for words in ("awarded to r1", "r2 declined: pinned to r1", "edited by anonymous", "Tie-break"):
        assert words in story
    assert "pharmacy > ward" in run("status")
    assert "m1 is cancelled" in run("cancel m1")
    assert "did you mean 'pharmacy'" in run("submit --origin farmacy", status=2)


def test_a_closed_lift_holds_the_missions_that_need_it(daemon, run):
    assert "lab - pharmacy" in run("close lift")
    run("submit --id m1 --origin pharmacy --destination lab")
    until(lambda: "no path from pharmacy to lab" in daemon.mission("m1")["reason"])
    run("reopen lift")
    daemon.await_status("m1", "done")


def test_cancelling_a_running_mission_frees_its_robot(daemon, run):
    run("submit --id long --origin ward --service-s 1000000")
    robot = daemon.await_status("long", "running")["robot"]
    run("cancel long")
    daemon.submit("next", pinned_to=robot)
    daemon.await_status("next", "done")


def test_an_interrupted_mission_is_retried_from_where_its_load_is(fleet, daemon, run):
    daemon.submit("m1", service_s=500)
    until(fleet.starts)
    robot = holder(daemon, "m1")
    fleet.agents[int(robot[1]) - 1].stop()
    fleet.forget(robot)
    fleet.agent(robot, daemon.bind)
    daemon.await_status("m1", "interrupted")
    run("settle m1 retry --origin lab")
    assert daemon.await_status("m1", "done")["origin"] == "lab"


def test_an_edited_site_is_taken_up_or_refused_with_the_reason(fleet, daemon, run):
    original = fleet.site.read_text()
    daemon.submit("running", "lab", "lab", service_s=1e6)
    daemon.submit("next", after="running")
    daemon.await_status("running", "running")
    fleet.site.write_text(original.replace('"ward"', '"theatre"'))
    assert "place 'ward', which mission 'next' needs" in run("reload", status=2)
    daemon.post(
        "/v1/recurring", id="y", cron="@yearly", mission={"origin": "lab", "family": "cleaning"}
    )
    fleet.site.write_text(original.replace("cleaning", "mopping"))
    assert "family 'cleaning', which recurring mission 'y' needs" in run("reload", status=2)
    run("recurring remove y")
    fleet.site.write_text(original.replace("[auction]", "[auctoin]"))
    assert "did you mean 'auction'" in run("reload", status=2)
    fleet.site.write_text(original.replace("urgent = 5", "urgent = 5\nstat = 20"))
    daemon.send_signal(signal.SIGHUP)
    until(lambda: "stat" in daemon.get("/v1/site")["priorities"])
    daemon.submit("new", priority="stat")
    daemon.await_status("new", "done")
    assert (daemon.statuses()["running"], daemon.statuses()["next"]) == ("running", "assigned")
    assert set(fleet.starts().values()) == {1}


def test_a_recurring_mission_is_neither_doubled_nor_missed_over_a_restart(fleet, daemon):
    added = auctioneer(
        "recurring", "add", "rounds", "* * * * *", "--origin", "ward", "--url", daemon.url
    )
    assert added.exit_code == 0
    until(lambda: len(before := daemon.statuses()) > 1 and before)
    count = len(daemon.statuses())
    daemon.stop()
    daemon = fleet.daemon()
    until(lambda: len(daemon.statuses()) > count + 2)
    starts = [each["earliest_start"] for each in daemon.get("/v1/missions")["missions"]]
    assert starts == [starts[0] + 60 * minute for minute in range(len(starts))]


def test_a_trace_is_fed_to_a_daemon(fleet, daemon, run):
    trace = fleet.folder / "trace.csv"
    trace.write_text("id,requested,origin,after\na,0,ward,\nb,30,lab,a\n")
    assert "2 submitted" in run(f"replay {trace}")
    first, second = (daemon.await_status(name, "done") for name in "ab")
    assert second["requested"] - first["requested"] == pytest.approx(30)


def test_lists_with_no_ids_and_times_of_day_can_follow_each_other_and_be_repeated(
    fleet, daemon, run
):
    for place, outcome in (
        ("ward", "1 submitted"),
        ("lab", "1 submitted"),
        ("lab", "1 there already"),
    ):
        (fleet.folder / "list.csv").write_text(f"Von;due\n{place};23:59\n")
        assert outcome in run(f"submit --file {fleet.folder / 'list.csv'} --column origin=Von")
    for mission in daemon.get("/v1/missions")["missions"]:
        due = datetime.fromtimestamp(mission["due"], ZoneInfo("Europe/Paris"))
        assert f"{due:%R}" == "23:59"
    assert "decades back" in run("submit --origin ward --due 20", status=2)
