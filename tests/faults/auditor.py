"""The guarantees, checked from what people were told, what bodies did and what was stored."""

from collections import Counter

from auctioneer.core.events import Cancel, Settle
from common.model.mission import FINAL_STATUSES
from common.model.request import MissionRequest
from robot_agent.core.events import Act, Await, Drive

# A grant may be on its way when its mission is called off. It is used within this time or never.
GRANT_LIFETIME_S = 20.0


class Violation(AssertionError):
    pass


def require(holds, complaint):
    if not holds:
        raise Violation(complaint)


class Auditor:
    def __init__(self, timeline, store, site):
        self._timeline, self._store, self._ways = timeline, store, site.map.ways
        self.chassis = []
        self.accepted = set()
        self.statuses = {}
        self.notes = []
        self.on_note = lambda note: None
        # Starts that picked something up, and how many an operator has allowed beyond the first.
        self.starts, self._retries = Counter(), Counter()
        self._served, self._settled = Counter(), set()
        self.carried_out, self._declared_done = set(), set()
        self._carriers, self._confirmed = {}, set()
        self._called_off_at = {}

    def ordered(self, order):
        """An operator's word counts from when it is given, even if its answer is lost."""
        if isinstance(order, Settle) and order.action == "done":
            self._declared_done.add(order.mission)

    def acknowledged(self, item):
        if isinstance(item, MissionRequest):
            self.accepted.add(item.id)
        elif isinstance(item, Cancel) or (isinstance(item, Settle) and item.action != "retry"):
            ended = self.statuses.get(item.mission) in FINAL_STATUSES
            require(ended, f"{item} was acknowledged, and is not on record")
            self._called_off_at.setdefault(item.mission, self._timeline.now)

    def check_nothing_vanished(self):
        missing = self.accepted - self._store.find(self.accepted).keys()
        require(not missing, f"acknowledged missions vanished: {sorted(missing)}")

    def committed(self, changes):
        self.notes += changes.notes
        for note in changes.notes:
            self._timeline.tell("store", note.kind, note.mission or "", note.robot or "", note.text)
            self.on_note(note)
            if note.kind == "confirmed":
                self._confirmed.add((note.mission, note.place))
            if note.kind == "settled":
                self._settle(note, changes)
        for name, record in changes.missions.items():
            before, status = self.statuses.get(name), record.status
            if before in FINAL_STATUSES and (before, status) != ("cancelled", "done"):
                require(status == before, f"{name} was {before}, and is now {status}")
            require(status != "done" or self._is_done(name), f"{name} is done, but nobody did it")
            self.statuses[name], self._carriers[name] = status, record.carrier
        for chassis in self.chassis if changes.missions else ():
            self._check_custody(chassis)

    def _settle(self, note, changes):
        """Unless the robot is sent on with it, the operator takes the load off."""
        name = note.mission
        self._settled.add(name)
        following = changes.notes[changes.notes.index(note) + 1 :]
        sent_on = next((n.kind for n in following if n.mission == name), None) == "resumed"
        if not (sent_on or note.text == "return"):
            self._retries[name] += note.text.startswith("retry")
            for chassis in self.chassis:
                chassis.loads.pop(name, None)

    def _guarded(self, chassis):
        """The loads that must be on record: `retry`, and a rash operator, give that up."""
        loads = chassis.loads.values()
        return [m for m in loads if m.on_interrupt == "hold" and m.id not in self._settled]

    def _check_custody(self, chassis):
        robot = chassis.body.vehicle.robot.id
        for mission in self._guarded(chassis):
            on_record = self._carriers.get(mission.id) == robot
            require(
                on_record, f"the load of {mission.id} is on {robot}, and is not on record there"
            )

    def _is_done(self, name):
        return name in self.carried_out or name in self._declared_done

    def check_room(self):
        for name, inside in Counter(chassis.occupied for chassis in self.chassis).items():
            require(not name or inside <= self._ways.capacities[name], f"{name} is overfull")

    def step_begins(self, chassis, step):
        body, robot = chassis.body, chassis.body.vehicle.robot
        require(body.step is None, f"{robot.id} does two things at once: {body.step} and {step}")
        if isinstance(step, Drive):
            require(step.leg.places[0] == body.place, f"{robot.id} is not where its leg begins")
        if not isinstance(step, Act):
            return
        stop, mission = step.stop, step.stop.mission
        require(body.place == stop.place, f"{mission.id} is served at {body.place}")
        if stop.confirm:
            confirmed = (mission.id, stop.place) in self._confirmed
            require(confirmed, f"{mission.id} is served with no confirmation")
        if stop.is_first:
            self._start(chassis, mission)

    def _start(self, chassis, mission):
        name, robot = mission.id, chassis.body.vehicle.robot
        self.starts[name] += 1
        if mission.on_interrupt == "hold":
            allowed = 1 + self._retries[name]
            require(self.starts[name] <= allowed, f"{name} started twice with no operator's word")
        require(mission.capability in (None, *robot.capabilities), f"{robot.id} cannot do {name}")
        require(not mission.after or self._is_done(mission.after), f"{name} started out of turn")
        late_s = self._timeline.now - self._called_off_at.get(name, self._timeline.now)
        require(late_s < GRANT_LIFETIME_S, f"{name} started {late_s:.0f} s after it was called off")
        others = self._guarded(chassis)
        room = sum(each.load or robot.capacity for each in (mission, *others))
        require(room <= robot.capacity, f"{robot.id} has no room for {name}")
        apart = [each.id for each in others if each.family in mission.apart_from]
        require(not apart, f"{name} rides with {apart}")

    def step_ended(self, chassis, step, ended, *, done):
        if isinstance(step, Drive) and ended.result != "failed":
            is_inside = self._ways.is_inside(ended.place)
            require(not is_inside, f"a robot is left inside a way, at {ended.place}")
        if isinstance(step, Await) and done:
            self._confirmed.add((step.stop.mission.id, step.stop.place))
        if not isinstance(step, Act):
            return
        stop, mission, name = step.stop, step.stop.mission, step.stop.mission.id
        self._timeline.tell("body", stop.kind, name, ended.result)
        if ended.nothing_on_board and stop.is_first:
            self.starts[name] -= 1
        if not done:
            return
        self._served[name, stop.number] += 1
        if mission.on_interrupt == "hold" and name not in self._settled:
            require(self._served[name, stop.number] == 1, f"{name} is served twice at {stop.place}")
        if stop.kind == "load":
            chassis.loads[name] = mission
            self._check_custody(chassis)
        elif stop.is_last:
            chassis.loads.pop(name, None)
            self.carried_out.update([name] if stop.kind != "return" else [])
