"""How much lateness is at stake: that decides how often robots trade, and what their time costs."""

from math import exp

from auctioneer.core.member import Member
from common.model.mission import Mission
from common.model.units import MAX_AMOUNT

# A trade this often will do, until what the plans lose has risen by this share.
CALM_EVERY_S = 60.0
RISE_SHARE = 0.05
# After such a rise it is this often, or at once if the rise is grave.
BUSY_EVERY_S = 30.0
GRAVE_LOSS = 5.0
# Short of a grave loss, half as often will do with this share of the robots free for a mission.
SPARE_SHARE = 0.5
# Missions in queues longer than this have many trades ahead of them, so those can be rarer.
LONG_QUEUE = 5
MOST_SLOWED = 2
# A fleet that has been late for a while will be late for requests that are yet to come, which no
# plan shows. So a minute of a robot's time costs this share of what it costs late missions.
TIME_COST_SHARE = 0.2
LASTING_S = 3600.0
# What is late now has not been late through a longer spell than this with no trade.
QUIET_S = 300.0


class Stakes:
    def __init__(self, now: float) -> None:
        # What each mission was losing when the last trade ended.
        self._traded: dict[str, float] = {}
        self._usual_cost, self._priced_at = 0.0, now
        # How much of the present lateness has lasted, as of the last `time_cost`.
        self.lasting_share = 0.0

    def interval_s(self, robots: list[Member]) -> float:
        """From one trade to the next."""
        if not all(robot.status and robot.status.version == robot.version for robot in robots):
            return 0.0
        losses, traded = losses_of(robots), self._traded
        rise = sum([max(loss - traded.get(name, 0.0), 0.0) for name, loss in losses.items()])
        if rise > RISE_SHARE * (loss := sum(losses.values())):
            return 0.0 if rise > GRAVE_LOSS else BUSY_EVERY_S
        queues = [len(robot.assigned) for robot in robots]
        if loss > GRAVE_LOSS:
            return CALM_EVERY_S * min(max(sum(queues) / len(queues) / LONG_QUEUE, 1), MOST_SLOWED)
        spare = queues.count(0) / max(len(queues), 1)
        return CALM_EVERY_S * (1 + (spare / SPARE_SHARE) ** 2)

    def time_cost(self, late: list[Mission], robots: int, now: float) -> float:
        """As it is now or has been over the last hour, whichever is less."""
        per_minute = sum([max(mission.rates[0], mission.rates[2]) for mission in late])
        cost = TIME_COST_SHARE * per_minute / max(robots, 1)
        gap_s, self._priced_at = max(now - self._priced_at, 0.0), now
        self._usual_cost *= exp(-gap_s / LASTING_S)
        self._usual_cost += cost * (1 - exp(-min(gap_s, QUIET_S) / LASTING_S))
        self.lasting_share = min(self._usual_cost / cost, 1.0) if cost else 0.0
        return min(cost, self._usual_cost, MAX_AMOUNT)

    def accept(self, robots: list[Member]) -> None:
        """A trade has ended, so what is lost now cannot be mended."""
        self._traded = losses_of(robots)


def losses_of(robots: list[Member]) -> dict[str, float]:
    plans = [robot.status.plan for robot in robots if robot.status]
    return {entry.mission: entry.loss for plan in plans for entry in plan if entry.loss}
