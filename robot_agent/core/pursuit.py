"""From where the robot should be to its next step: drive, wait, charge or act."""

from msgspec import Struct

from common.model.timing import Schedule
from robot_agent.core.attempts import Attempts
from robot_agent.core.deliveries import Deliveries
from robot_agent.core.events import Await, Charge, Drive
from robot_agent.core.goals import Goal, Recharge, Serve, Stay
from robot_agent.core.losses import waiting_weight
from robot_agent.core.mover import Mover
from robot_agent.core.navigator import Trip
from robot_agent.core.pilot import Pilot
from robot_agent.core.timers import Plug


class Standing(Struct, frozen=True):
    """What holds the robot back just now."""

    # It has a fault, or has yet to hear from the auctioneer.
    unable: bool
    paused: bool
    refuses_work: bool
    loads: tuple[str, ...]


class Pursuit:
    def __init__(
        self, pilot: Pilot, mover: Mover, attempts: Attempts, deliveries: Deliveries
    ) -> None:
        self._pilot = pilot
        self._mover = mover
        self._attempts = attempts
        self._deliveries = deliveries
        self.plug = Plug()

    def pursue(self, goal: Goal, schedule: Schedule, standing: Standing, now: float) -> None:
        """The robot is not at work at a stop."""
        pilot, step, mover, claims = self._pilot, self._pilot.step, self._mover, self._mover.claims
        if not standing.unable:
            claims.moved_from = None
        trip = self._trip(goal, schedule, standing, now)
        if isinstance(step, Drive):
            self._drive_on(step, trip, standing, now)
            return
        here = trip is not None and trip.target == pilot.place
        if isinstance(step, (Await, Charge)):
            if not self._stays_on(step, goal, standing, now, here=here):
                pilot.halt()
            return
        if not (here and isinstance(goal, Recharge)) or mover.give_way == claims.charger:
            claims.charger = None
        if not standing.unable and mover.get_out(standing.loads, now, paused=standing.paused):
            return
        if trip and not here:
            mover.go(trip, now)
        elif here and isinstance(goal, Recharge):
            self._plug_in(goal, now)
        else:
            claims.claim = None
            if not (here and isinstance(goal, Serve) and self._serve(goal, now)):
                pilot.stand(now, waiting=here)

    def _trip(self, goal: Goal, schedule: Schedule, standing: Standing, now: float) -> Trip | None:
        vehicle, loads = self._pilot.vehicle, standing.loads
        if standing.unable or standing.paused:
            return None
        if vehicle.map.ways.held_at:
            self._mover.step_aside(now, idle=isinstance(goal, Stay))
        if self._mover.refuge:
            return Trip(self._mover.refuge, loads)
        if isinstance(goal, Serve):
            return Trip(goal.place, loads, goal.stop, 1, waiting_weight(vehicle, schedule))
        return Trip(goal.place, loads, None, goal.urgency) if isinstance(goal, Recharge) else None

    def _drive_on(self, step: Drive, trip: Trip | None, standing: Standing, now: float) -> None:
        running = self._attempts.running
        # A fault of the driver's own does not stop a delivery in mid-leg.
        delivering = bool(running) and not standing.paused
        dropped_load = bool(step.leg.loads) and not running and not self._mover.refuge
        must_stop = standing.paused or standing.refuses_work or dropped_load
        if trip is None and must_stop and not delivering:
            self._pilot.halt()
        self._mover.keep_going(step.leg, trip, now)

    def _stays_on(
        self, step: Await | Charge, goal: Goal, standing: Standing, now: float, *, here: bool
    ) -> bool:
        mover = self._mover
        if isinstance(step, Await):
            waits = here and isinstance(goal, Serve) and goal.stop == step.stop
            return waits and not self._deliveries.is_confirmed(step.stop)
        if mover.refuge or (mover.give_way and mover.give_way == mover.claims.charger):
            return False
        wanted = isinstance(goal, Recharge) and goal.place == self._pilot.place
        return wanted or (now < self.plug.stay_until and not standing.refuses_work)

    def _plug_in(self, goal: Recharge, now: float) -> None:
        if self._mover.obtain_charger(goal, now) and now >= self.plug.not_before:
            self._pilot.charge(now)
            self.plug.plug_in(now)
        else:
            self._pilot.stand(now, waiting=False)

    def _serve(self, goal: Serve, now: float) -> bool:
        """It stands at the stop. False if it has to wait."""
        stop, deliveries = goal.stop, self._deliveries
        if (stop.is_first or stop.confirm) and now < stop.release:
            return False
        if not deliveries.is_confirmed(stop) and not deliveries.is_granted:
            self._pilot.await_person(Await(stop), now)
        elif stop.is_first and not deliveries.is_granted:
            self._attempts.ask(stop.mission.id, now)
            return False
        else:
            deliveries.begin(stop, now)
        return True
