"""Each request and event reaches the simulated fleet at its own time, and no sooner."""

import heapq
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import count
from math import inf

from msgspec.structs import replace

from auctioneer.analysis.replay.orders import order_of
from auctioneer.analysis.replay.outcomes import outcome_of
from auctioneer.analysis.replay.policies import POLICIES
from auctioneer.analysis.replay.simulation import Simulation
from auctioneer.analysis.results import stories
from auctioneer.analysis.results.run import Outcome
from auctioneer.core.events import Cancel, Free, Lose, Submit
from auctioneer.core.records import Changes, Note
from auctioneer.core.settings import Settings
from auctioneer.inputs.traces.events import FleetEvent
from common.errors import InputError
from common.model.budget import DAY_S
from common.model.mission import FINAL_STATUSES, Mission
from common.model.request import MissionRequest

# At one moment, a delay comes after all else has settled: it holds up the step then under way.
FLEET, REQUEST, ORDER, DELAY = range(4)
RANKS = {"join": FLEET, "leave": FLEET, "fail": FLEET, "delay": DELAY}

# Shown the time and the missions that have ended, at each moment; it may raise to stop the replay.
Watch = Callable[[float, Mapping[str, Outcome]], None]


class Playback:
    def __init__(
        self,
        settings: Settings,
        missions: Sequence[Mission],
        events: Sequence[FleetEvent],
        policy: str,
        pace_of: Callable[[str], Callable[[], float]],
    ) -> None:
        self._settings = settings
        self._missions = {mission.id: mission for mission in missions}
        self._ended: dict[str, Outcome] = {}
        self._edited = {event.mission: event.request for event in events if event.request}
        self.notes: list[Note] = []
        self.refusals: list[str] = []
        self._lost_at: dict[str, float] = {}
        self._agenda: list[tuple[float, int, int, Callable[[], None]]] = []
        self._numbers = count()
        # Requests that come together are taken by id, so that the order of rows decides nothing.
        for mission in sorted(missions, key=lambda mission: mission.id):
            self._plan(mission.requested, REQUEST, partial(self._request, mission))
        for event in events:
            self._plan(event.at, RANKS.get(event.event, ORDER), partial(self._happen, event))
        first = self._agenda[0][0] if self._agenda else 0.0
        # Seconds count from the trace's zero, unless that is too far back to be the fleet's start.
        start = 0.0 if not settings.dated and 0 <= first <= DAY_S else first
        self._progress_at = start
        self.simulation = Simulation(settings, POLICIES[policy], start, self._record, pace_of)
        for name in settings.site.robots.keys() - _absent_at_first(events):
            self.simulation.robots[name].join()
        for name in settings.site.robots:
            self.simulation.stir(name)
        self.simulation.settle()

    def _plan(self, at: float, rank: int, action: Callable[[], None]) -> None:
        heapq.heappush(self._agenda, (at, rank, next(self._numbers), action))

    def run(self, progress: Callable[[int], None] | None, watch: Watch | None) -> None:
        simulation, agenda, reported = self.simulation, self._agenda, 0
        while agenda or self._has_work():
            now = min(simulation.deadline, agenda[0][0] if agenda else inf)
            if now == inf or (not agenda and self._is_stuck(now)):
                break
            simulation.move_to(now)
            while agenda and agenda[0][:2] < (now, DELAY):
                heapq.heappop(agenda)[-1]()
                self._progress_at = now
            simulation.settle()
            while agenda and agenda[0][0] == now:
                heapq.heappop(agenda)[-1]()
                simulation.settle()
            if watch:
                watch(now, self._ended)
            if progress and len(self._ended) != reported:
                reported = len(self._ended)
                progress(reported)
        for robot in simulation.robots.values():
            robot.switch_off(simulation.now)

    def _has_work(self) -> bool:
        """Idle robots top up for ever, so a run ends when no mission can get any further."""
        core = self.simulation.core
        busy = any(member.assigned or member.grants for member in core.members.values())
        waiting = any(record.status == "waiting" for record in core.missions.values())
        resting = any(m.online and m.status and m.status.fault for m in core.members.values())
        returning = any(robot.wants_in for robot in self.simulation.robots.values())
        return busy or (waiting and (core.deadline < inf or resting or returning))

    def _is_stuck(self, now: float) -> bool:
        """Robots can take turns on too few chargers, or wait behind a closure, for ever."""
        if now - self._progress_at <= DAY_S:
            return False
        core = self.simulation.core
        if any(m.grants and m.status and not m.status.still for m in core.members.values()):
            return False
        return all(now - record.mission.latest_end > DAY_S for record in core.missions.values())

    def _record(self, changes: Changes) -> None:
        self.notes += [note for note in changes.notes if note.kind in stories.KINDS]
        for name, record in changes.missions.items():
            if record.status in FINAL_STATUSES:
                self._ended[name] = outcome_of(record)
                self._progress_at = self.simulation.now
        for name, robot in changes.robots.items():
            if robot.holds and not robot.in_fleet:
                self._plan(self.simulation.now, FLEET, partial(self._clear_away, name))

    def _clear_away(self, name: str) -> None:
        """Staff move a robot that is out of the fleet out of everyone's way."""
        if not self.simulation.core.members[name].record.in_fleet:
            self.simulation.tell_auctioneer(Free(name))

    def outcomes(self) -> list[Outcome]:
        core = self.simulation.core
        paused = core.ledger.site_record.paused
        self._ended |= {name: outcome_of(r, paused=paused) for name, r in core.missions.items()}
        return [self._ended[name] for name in self._missions]

    def _request(self, mission: Mission) -> None:
        if mission.id in self._ended or mission.id in self.simulation.core.missions:
            return
        before = self._ended.get(mission.after or "")
        # The request as written matters only to edits.
        request = self._edited.get(mission.id) or MissionRequest(
            id=mission.id, origin=mission.origin
        )
        request = replace(request, pinned_to=mission.pinned_to)
        predecessor = before.status if before else "waiting"
        self.simulation.tell_auctioneer(Submit(request, mission, predecessor))

    def _happen(self, event: FleetEvent) -> None:
        simulation, name = self.simulation, event.robot or ""
        if event.event == "cancel":
            self._cancel(self._missions[event.mission or ""])
        elif event.event == "join":
            self._lost_at.pop(name, None)
            simulation.stir(name).join()
        elif event.event == "leave":
            simulation.stir(name).leave(event.at)
        elif event.event == "delay":
            simulation.stir(name).body.delay(event.seconds or 0.0, event.at)
        elif event.event == "fail":
            simulation.stir(name).switch_off(event.at)
            lost_at = self._lost_at.setdefault(name, event.at + self._settings.robot_timeout_s)
            self._plan(lost_at, FLEET, partial(self._notice_silence, name))
        else:
            self._order(event)

    def _order(self, event: FleetEvent) -> None:
        try:
            self.simulation.tell_auctioneer(order_of(event))
        except InputError as refusal:
            self.refusals.append(f"{event.event}: {refusal}")

    def _cancel(self, mission: Mission) -> None:
        """Withdrawn before its request, it is never offered. One that has ended stays so."""
        self._request(mission)
        record = self.simulation.core.missions.get(mission.id)
        if record and record.status not in FINAL_STATUSES:
            # There is no operator to take a load off.
            self.simulation.tell_auctioneer(Cancel(mission.id, back=True))

    def _notice_silence(self, name: str) -> None:
        if self._lost_at.get(name) == self.simulation.now:
            reason = f"silent for {self._settings.robot_timeout_s:g} s"
            self.simulation.tell_auctioneer(Lose(name, reason))


def _absent_at_first(events: Sequence[FleetEvent]) -> set[str]:
    first: dict[str | None, str] = {}
    for event in sorted(events, key=lambda event: event.at):
        if RANKS.get(event.event) == FLEET:
            first.setdefault(event.robot, event.event)
    return {robot for robot, kind in first.items() if robot and kind == "join"}
