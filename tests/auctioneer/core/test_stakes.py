"""How often robots trade, and what their time costs."""

import pytest

from auctioneer.core.market.stakes import Stakes
from auctioneer.core.member import Member
from auctioneer.core.records import RobotRecord
from common.model.units import MAX_AMOUNT
from common.wire.messages import Status
from common.wire.plans import PlannedMission
from tests.support.corridor import corridor, mission


def fleet(*losses):
    """A robot for each, with one mission that loses so much, or with none."""
    robots = []
    for number, loss in enumerate(losses):
        plan = () if loss is None else (PlannedMission(f"m{number}", 0, 1, loss),)
        header = {"robot": f"r{number}", "session": "s", "epoch": "e", "sequence": 1, "version": 0}
        status = Status(**header, place="a", activity="idle", plan=plan)
        assigned = {entry.mission: None for entry in plan}
        robots.append(Member(RobotRecord(id=status.robot), status=status, assigned=assigned))
    return robots


@pytest.mark.parametrize(
    ("losses", "interval_s"),
    [
        ((4, 0, 0, 0), 60),
        ((4, 0, None, None), 120),
        ((4, None, None, None), 195),
        ((41, None, None, None), 60),
        ((40, 3, None, None), 30),
        ((40, 6, None, None), 0),
    ],
)
def test_trades_come_sooner_with_fewer_spare_robots_and_rising_lateness(losses, interval_s):
    stakes = Stakes(0)
    stakes.accept(fleet(40, 0, 0, 0))
    assert stakes.interval_s(fleet(*losses)) == interval_s


@pytest.mark.parametrize(("queued", "interval_s"), [(5, 60), (8, 96), (100, 120)])
def test_a_long_backlog_is_traded_less_often(queued, interval_s):
    (robot,), stakes = fleet(40), Stakes(0)
    robot.assigned = dict.fromkeys(range(queued))
    stakes.accept([robot])
    assert stakes.interval_s([robot]) == interval_s


def test_time_has_a_cost_only_while_a_peak_that_has_lasted_goes_on():
    stakes, late = Stakes(0), [mission(corridor(), "m", "a", priority="urgent")]
    assert stakes.time_cost(late, 2, 0) == 0
    assert stakes.time_cost(late, 2, 60) < 0.01
    costs = [stakes.time_cost(late, 2, now) for now in range(120, 4 * 3600, 60)]
    assert costs[-1] == pytest.approx(0.2 * 5 / 2, rel=0.02)
    assert stakes.lasting_share > 0.95
    assert stakes.time_cost([], 2, 4 * 3600) == 0


def test_a_quiet_night_does_not_count_as_a_night_of_lateness():
    late = [mission(corridor(), "m", "a", priority="urgent")]
    assert Stakes(0).time_cost(late, 2, 8 * 3600) < 0.05


def test_the_dearest_missions_give_a_time_cost_that_a_call_can_hold():
    late = [mission(corridor(), "m", "a", priority="urgent", d1=MAX_AMOUNT)] * 100
    assert Stakes(0).time_cost(late, 1, 3600) == MAX_AMOUNT
