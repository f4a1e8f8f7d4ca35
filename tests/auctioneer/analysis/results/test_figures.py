import dataclasses
from datetime import UTC, datetime

import pytest

from auctioneer import wording
from auctioneer.analysis.results.figures import summarise
from auctioneer.analysis.results.groups import by_hour, by_priority
from auctioneer.analysis.results.run import EnergyUse, Move, Outcome, Stay
from common.model.site import Objective
from tests.support.corridor import corridor, mission, robot
from tests.support.runs import done, run_of

SITE = corridor(robot("r1"), robot("r2"), objective=Objective(rejection_cost=100, energy_cost=0.5))


def mixed_run():
    return run_of(
        SITE,
        done(mission(SITE, "prompt", "a", "b"), 0, 100),
        done(mission(SITE, "late", "c", "d", priority="urgent", due=280), 200, 400),
        Outcome(mission(SITE, "stuck", "island"), "waiting"),
        Outcome(mission(SITE, "dear", "a"), "rejected"),
        Outcome(mission(SITE, "withdrawn", "a"), "cancelled"),
        Outcome(mission(SITE, "dropped", "a"), "interrupted", "r2", 0, None),
        moves=[Move("r1", "b", "c", 100, 200)],
        charges=[Stay("r2", "a", 300, 900)],
        energy=[EnergyUse("r1", 0, 200, 30, 10), EnergyUse("r1", 200, 400, 5, 10)],
    )


def test_costs_add_lateness_energy_by_period_and_rejections():
    summary = summarise(mixed_run())
    # Urgent, so five times: 20 s past both start dates, and 120 s past both end dates.
    lateness = 5 * (2 * 20 + 2 * 120) / 60
    assert summary["lateness_cost"] == pytest.approx(lateness)
    assert summary["energy_cost"] == 10
    assert summary["total_cost"] == pytest.approx(lateness + 10 + 2 * 100)


def test_missions_not_done_count_as_late_unless_cancelled():
    assert summarise(mixed_run())["on_time_share"] == 1 / 5


def test_time_outside_the_run_is_no_part_of_utilisation():
    robots = summarise(mixed_run())["robots"]
    assert (robots["r1"]["utilisation"], robots["r2"]["utilisation"]) == (1, 0)
    assert robots["r2"]["charging_s"] == 100


def test_an_empty_run_has_no_means():
    summary = summarise(run_of(SITE))
    assert (summary["missions"], summary["total_cost"], summary["mean_wait_s"]) == (0, 0, None)


def test_groups_put_the_costliest_first():
    counts = [group[:4] for group in by_priority(mixed_run())]
    assert counts == [("urgent", 0, 1, 0), ("(none)", 1, 0, 3)]


def test_hours_are_the_sites_and_run_on_past_midnight():
    site = dataclasses.replace(SITE, timezone="Asia/Kolkata")
    at = datetime(2025, 3, 1, 18, 0, tzinfo=UTC).timestamp()
    jobs = [mission(site, f"m{n}", "a", requested=at + n * 7200) for n in range(2)]
    run = run_of(site, *(done(job, job.requested, job.due) for job in jobs), dated=True)
    hours = [(hour.name, hour.missions) for hour in by_hour(run)]
    assert hours == [("23:00", 1), ("00:00", 0), ("01:00", 1)]


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (wording.percent(0.94999), "94.9%"),
        (wording.percent(19 / 20), "95.0%"),
        (wording.duration(-0.2), "0 s"),
        (wording.duration(59.6), "1 min 00 s"),
        (wording.duration(-3725), "-1 h 02 min"),
        (wording.moment(90061, None), "day 2, 01:01:01"),
        (wording.moment(0, "Europe/Paris"), "1970-01-01 01:00:00"),
        (wording.printable("é\x1b[2J"), "é\\x1b[2J"),
    ],
)
def test_wording(written, expected):
    assert written == expected
