from math import inf

import pytest
from msgspec.structs import replace

from auctioneer.analysis.report.run_page import report_page
from auctioneer.analysis.results.figures import summarise
from auctioneer.analysis.results.live import live_run
from auctioneer.core.records import MissionRecord, Note
from common.model.request import MissionRequest
from common.model.robot import Power
from tests.support.corridor import corridor, mission, robot

SITE = corridor(robot(power_w=Power(empty=3600, loaded=7200)))
EVER = (-inf, inf)


def record(name, status, start=None, end=None, by="r1", **fields):
    job, request = mission(SITE, name, "b", "c", **fields), MissionRequest(id=name, origin="b")
    return MissionRecord(
        mission=job, request=request, status=status, robot=by, start=start, end=end
    )


def test_a_mission_across_the_edge_is_in_one_report_and_its_time_in_both():
    records = [record("across", "done", 900, 1100), record("later", "done", 1100, 1200)]
    before, after = (live_run(SITE, records, [], span, 5000) for span in ((0, 1000), (1000, 2000)))
    assert [[o.mission.id for o in run.outcomes] for run in (before, after)] == [
        ["across"],
        ["later"],
    ]
    assert (summarise(after)["span_s"], summarise(after)["utilisation"]) == (200, 1)


def test_expected_times_are_never_reported_and_only_overdue_missions_count_against_the_fleet():
    records = [
        record("overdue", "assigned", 700, 800),
        record("soon", "running", 400, 600, due=900),
    ]
    run = live_run(
        SITE, records, [Note(at=400, kind="started", mission="soon", robot="r1")], EVER, 500
    )
    assert [(o.mission.id, o.start, o.end) for o in run.outcomes] == [("overdue", None, None)]
    assert summarise(run)["robots"]["r1"]["mission_s"] == 100
    assert "left out 1 mission, still open and not yet due" in run.assumptions


def test_energy_follows_from_the_time_on_trips_and_missions():
    trip = Note(
        at=100, kind="spent", robot="r1", activity="moving", place="a", to="b", began=40, ended=100
    )
    run = live_run(SITE, [record("m", "done", 100, 200)], [trip], EVER, 500)
    assert summarise(run)["robots"]["r1"]["work_wh"] == pytest.approx(60 + 200)


def test_robots_and_places_that_the_site_has_lost_since_are_still_reported():
    records = [record("m", "done", 100, 900, "gone"), record("n", "done", 100, 900)]
    records[1].mission = replace(records[1].mission, origin="demolished")
    run = live_run(SITE, records, [], EVER, 5000)
    page = report_page(run, summarise(run))
    assert "gone" in page
    assert "demolished" in page
