from auctioneer.analysis.results.causes import Causes
from auctioneer.analysis.results.figures import served
from auctioneer.analysis.results.run import Move, Stay
from auctioneer.analysis.results.timeline import lanes
from tests.support.corridor import corridor, mission, robot
from tests.support.runs import done, run_of

SITE = corridor(robot("r1"), robot("r2"))
JOB = mission(SITE, "m", "b", "c")


def causes_of_first(*outcomes, **parts):
    run = run_of(SITE, *outcomes, **parts)
    return Causes(run, lanes(run)).of(served(run.outcomes)[0])


def other(name, start, end, by):
    return done(mission(SITE, name, "b", service_s=end - start), start, end, by)


def test_every_able_robot_was_working():
    [cause] = causes_of_first(
        done(JOB, 300, 400), other("x", 0, 300, "r1"), other("y", 0, 500, "r2")
    )
    assert cause == (
        "Fleet busy",
        300,
        "While it waited, r1 spent 5 min 00 s on 1 other mission. "
        "The 2 robots able to do it were 100.0% occupied.",
    )


def test_a_queue_beside_an_idle_robot_is_not_blamed_on_the_fleets_size():
    [cause] = causes_of_first(done(JOB, 300, 400), other("x", 0, 300, "r1"))
    assert cause.label == "Queued"
    assert "50.0% occupied" in cause.detail


def test_a_long_approach():
    [cause] = causes_of_first(done(JOB, 100, 200), moves=[Move("r1", "a", "b", 0, 100)])
    assert cause == ("Robot far away", 100, "While it waited, r1 spent 1 min 40 s driving to b.")


def test_a_charge_that_began_before_the_request_counts_from_the_request():
    [cause] = causes_of_first(
        done(JOB, 700, 800),
        charges=[Stay("r1", "a", -900, 600)],
        moves=[Move("r1", "a", "b", 600, 700)],
    )
    assert cause == (
        "Charging",
        700,
        "While it waited, r1 spent 10 min 00 s charging, 1 min 40 s driving to b.",
    )


def test_a_robot_that_was_not_there():
    assert causes_of_first(done(JOB, 700, 800))[0].label == "Not dispatched"


def test_dates_that_no_robot_could_meet():
    [cause] = causes_of_first(done(mission(SITE, "m", "a", "f", due=200), 0, 500))
    assert cause[:2] == ("Dates too tight", 300)


def test_a_wait_for_the_mission_before():
    second = mission(SITE, "m", "b", "c", after="x")
    [cause] = causes_of_first(done(second, 300, 400), other("x", 0, 300, "r2"))
    assert cause[:2] == ("Earlier mission", 300)


def test_an_overrun_that_still_ends_in_time_is_no_cause():
    roomy = mission(SITE, "m", "b", "c", preferred_start=0, due=900)
    causes = causes_of_first(done(roomy, 100, 800), moves=[Move("r1", "a", "b", 0, 100)])
    assert [cause.label for cause in causes] == ["Robot far away"]


def test_several_causes_add_up_to_the_delay():
    causes = causes_of_first(done(JOB, 100, 450), moves=[Move("r1", "a", "b", 0, 100)])
    assert [cause[:2] for cause in causes] == [("Overran", 250), ("Robot far away", 100)]
    assert sum(cause.seconds for cause in causes) == 450 - JOB.due
