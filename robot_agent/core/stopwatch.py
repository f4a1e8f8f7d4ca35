"""Timing each leg and stop against the site file, for the auctioneer to learn from."""

from common.model.learned import CONFIRMING
from common.model.units import MAX_AMOUNT
from common.model.vehicle import Vehicle
from common.wire.observations import Timing
from robot_agent.core.events import Act, Await, Drive, Step

SAME_S = 1e-3


class Stopwatch:
    def __init__(self) -> None:
        # None where the present step says nothing of the building, as when a clock has stepped.
        self.began: float | None = None
        self.latest: Timing | None = None

    def stop(self, vehicle: Vehicle, step: Step | None, now: float) -> None:
        """The step has been done in full."""
        if self.began is None or not vehicle.rules.auction.learn_times:
            return
        took_s, kind = now - self.began, None
        if isinstance(step, Drive) and all(p in vehicle.map.index for p in step.leg.places):
            places, stated_s = step.leg.places, vehicle.hops_s(step.leg, as_stated=True)
        elif isinstance(step, Await):
            places, stated_s, kind = (step.stop.place,), [step.stop.confirm_s], CONFIRMING
        elif isinstance(step, Act) and not (step.resume or step.whole):
            places, stated_s, kind = (step.stop.place,), [step.stop.seconds], step.stop.kind
        else:
            return
        is_news = vehicle.is_off_pace or self.latest or abs(took_s - sum(stated_s)) > SAME_S
        if is_news and max(took_s, sum(stated_s)) < MAX_AMOUNT and took_s >= 0:
            number = self.latest.number + 1 if self.latest else 0
            self.latest = Timing(number, places, tuple(stated_s), took_s, kind)
