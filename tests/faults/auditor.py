"""The guarantees, checked from what people were told, what bodies did and what was stored."""

from collections import Counter

from auctioneer.core.events import Cancel, Settle
from common.model.mission import FINAL_STATUSES
from common.model.request import MissionRequest
from robot_agent.core.events import CarryOut

# A grant may be on its way when its mission is called off. It is used within this time or never.
GRANT_LIFETIME_S = 20.0


class Violation(AssertionError):
    pass


def require(holds, complaint):
    if not holds:
        raise Violation(complaint)


class Auditor:
    def __init__(self, timeline, store):
        self._timeline, self._store = timeline, store
        self.accepted = set()
        self.statuses = {}
        self.notes = []
        self.on_note = lambda note: None
        # Starts that picked something up, and how many an operator has allowed beyond the first.
        self.starts, self._retries = Counter(), Counter()
        self.carried_out, self._declared_done = set(), set()
        self._called_off_at = {}

    def ordered(self, order):
        """An operator's word counts from when it is given, even if its answer is lost."""
        if isinstance(order, Settle) and order.action == "retry":
            self._retries[order.mission] += 1
        elif isinstance(order, Settle) and order.action == "done":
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
        for name, record in changes.missions.items():
            before, status = self.statuses.get(name), record.status
            if before in FINAL_STATUSES and (before, status) != ("cancelled", "done"):
                require(status == before, f"{name} was {before}, and is now {status}")
            require(status != "done" or self._is_done(name), f"{name} is done, but nobody did it")
            self.statuses[name] = status

    def _is_done(self, name):
        return name in self.carried_out or name in self._declared_done

    def step_begins(self, body, step):
        robot = body.vehicle.robot
        require(body.step is None, f"{robot.id} runs two at once: {body.step} and {step}")
        if not isinstance(step, CarryOut):
            return
        mission, name = step.mission, step.mission.id
        self.starts[name] += 1
        if mission.on_interrupt == "hold":
            allowed = 1 + self._retries[name]
            require(self.starts[name] <= allowed, f"{name} started twice with no operator's word")
        require(body.place == mission.origin, f"{name} started at {body.place}, not its origin")
        require(mission.capability in (None, *robot.capabilities), f"{robot.id} cannot do {name}")
        require(not mission.after or self._is_done(mission.after), f"{name} started out of turn")
        late_s = self._timeline.now - self._called_off_at.get(name, self._timeline.now)
        require(late_s < GRANT_LIFETIME_S, f"{name} started {late_s:.0f} s after it was called off")

    def attempt_ended(self, mission, result):
        self._timeline.tell("body", "ends", mission.id, result)
        if result == "done":
            self.carried_out.add(mission.id)
        elif result == "returned":
            self.starts[mission.id] -= 1
