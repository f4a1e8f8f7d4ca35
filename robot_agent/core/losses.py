"""What each planned mission's timing loses, and whether a delay has made that worse."""

from common.model.criteria import end_cost, start_cost
from common.model.timing import Schedule, Visit
from common.model.vehicle import Vehicle

# A delay is worth trading for when it adds this much to the plan's cost.
SETBACK_COST = 0.05
# A wait for a shared way is weighed by what a further delay of this length would cost.
WEIGHED_DELAY_S = 60.0


class Losses:
    def __init__(self) -> None:
        # By mission, where it is not 0 and a change of plan could mend it.
        self.present: dict[str, float] = {}
        self._accepted: dict[str, float] = {}
        self.setbacks = 0

    def take(self, vehicle: Vehicle, schedule: Schedule, *, retimed: bool) -> bool:
        """True if time alone has made the plan markedly worse."""
        step = vehicle.rules.objective.criterion == "step"
        self.present = losses = {}
        for first, last in schedule.spans():
            mission = first.stop.mission
            if first.stop.is_first or vehicle.room_for(mission) < vehicle.robot.capacity:
                loss = _loss(first, step=step) + (_loss(last, step=step) if last != first else 0.0)
                losses[mission.id] = loss
        accepted = self._accepted
        rise = sum([loss - accepted.get(name, loss) for name, loss in losses.items()])
        if retimed and rise <= SETBACK_COST:
            return False
        self._accepted = losses
        self.setbacks += retimed and vehicle.rules.auction.reauction_on_delay
        return retimed


def _loss(visit: Visit, delay_s: float = 0.0, *, step: bool) -> float:
    """Against the best that the criterion allows."""
    mission, loss = visit.stop.mission, 0.0
    if visit.stop.is_first:
        loss += start_cost(mission, visit.start + delay_s, step=step)
        loss += sum(mission.rewards[:2]) if step else 0.0
    if visit.stop.is_last:
        loss += end_cost(mission, visit.end + delay_s, step=step)
        loss += sum(mission.rewards[2:]) if step else 0.0
    return max(loss, 0.0)


def waiting_weight(vehicle: Vehicle, schedule: Schedule) -> float:
    """The priorities of the loads on board or of the next one, plus the cost of a delay."""
    if not vehicle.map.ways.capacities:
        return 0.0
    step, visits = vehicle.rules.objective.criterion == "step", schedule.visits
    begun = [first for first, _ in schedule.spans() if not first.stop.is_first] or visits[:1]
    weight, delay_s = sum(visit.stop.mission.weight for visit in begun), WEIGHED_DELAY_S
    free_at = visits[0].start - visits[0].trip_s
    for visit in visits:
        delay_s -= max(visit.start - visit.confirm_s - visit.trip_s - free_at, 0.0)
        if delay_s <= 0:
            break
        weight += _loss(visit, delay_s, step=step) - _loss(visit, step=step)
        free_at = visit.end
    return min(weight, 1e6)
