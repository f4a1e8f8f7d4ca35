"""Polling the robot, and telling the agent of its place, battery and health."""

import threading
from math import inf

from robot_agent.drivers.clock import Clock
from robot_agent.drivers.fields import without_numbers
from robot_agent.drivers.interface import Context
from robot_agent.drivers.mir.api import Api
from robot_agent.drivers.mir.catalogue import Catalogue, Spot
from robot_agent.drivers.mir.settings import Settings
from robot_agent.drivers.mir.status import Status, read_status
from robot_agent.drivers.reporting import charge_wh, settings_fault

PROGRESS_M = 0.3
# How soon a position or a mission that is added on the robot mends a fault.
REREAD_S = 10.0


class Monitor:
    def __init__(self, context: Context, api: Api, settings: Settings, clock: Clock) -> None:
        self._context, self._api, self._settings, self._clock = context, api, settings, clock
        self.status: Status | None = None
        self.heard_at = -inf
        self.place = ""
        # Whether a mission of ours moves it, the place that it is bound for, and anyone else's.
        self.is_ours_running, self.heading, self.is_taken = False, "", False
        self.warnings: list[str] = []
        self._lock = threading.RLock()
        self._catalogue: tuple[Catalogue, object, float] | None = None
        self._rested: Spot | None = None
        self._moved: tuple[Spot | None, float] = None, clock.now()
        self._wordings: dict[str, str] = {}

    @property
    def catalogue(self) -> Catalogue:
        with self._lock:
            site_map, now, known = self._context.map, self._clock.now(), self._catalogue
            is_stale = known and known[0].problems and now - known[2] > REREAD_S
            if known is None or known[1] is not site_map.layout or is_stale:
                catalogue = Catalogue(self._api, self._settings, site_map.index)
                self._catalogue = known = catalogue, site_map.layout, now
            return known[0]

    def forget_catalogue(self) -> None:
        self._catalogue = None

    def poll(self) -> Status:
        with self._lock:
            self.status = status = read_status(self._api.one("/status"))
            self.heard_at = self._clock.now()
            is_lost = status.spot is not None and not self._locate(status.spot)
            self._context.report(
                place=self.place or None,
                charge_wh=charge_wh(self._context, status.charge_percent),
                warnings=self._warnings(status),
            )
            self._context.report_fault(self._fault(status, is_lost))
            return status

    def arrive(self, place: str) -> None:
        """The robot's word that a move is done counts for more than its coordinates."""
        with self._lock:
            self.place, self.heading = place, ""
            self._context.report(place=place)

    def come_to_rest(self) -> None:
        """Stopped on its way, it is at the nearest place."""
        with self._lock:
            spot = self.status.spot if self.status else None
            if spot and (nearest := self.catalogue.nearest(spot, self.place)):
                self.arrive(nearest[0])

    def is_at(self, place: str) -> bool:
        spot, goal = self.status.spot if self.status else None, self.catalogue.spots.get(place)
        if spot is None or goal is None:
            return place == self.place
        return spot.away_m(goal) <= self._settings.deviation_m

    def _locate(self, spot: Spot) -> bool:
        """By its coordinates at first, and then only once something else has moved it."""
        deviation_m, catalogue = self._settings.deviation_m, self.catalogue
        if not (nearest := catalogue.nearest(spot, self.place)):
            return not catalogue.spots or self.is_ours_running
        if self.is_ours_running:
            self._rested = spot if self.place else None
        elif self._rested is None or spot.away_m(self._rested) > deviation_m:
            is_known = self.place or not catalogue.shares_its_spot(nearest[0])
            self.place, self._rested = nearest[0] if is_known else "", spot
        return True

    def _warnings(self, status: Status) -> list[str]:
        now, (spot, moved_at) = self._clock.now(), self._moved
        moves = not (spot and status.spot) or status.spot.away_m(spot) > PROGRESS_M
        if moves or status.hold_up or not self.heading:
            self._moved = status.spot, now
        # An error keeps its first wording, however the numbers in it change.
        kinds = {without_numbers(error): error for error in status.errors}
        self._wordings = {kind: self._wordings.get(kind, error) for kind, error in kinds.items()}
        found = [*list(self._wordings.values())[bool(status.hold_up) :], *self.warnings]
        if status.hold_up and self._context.loads:
            # A fault is the robot's, and only as a warning is it in its missions' stories too.
            found.append(status.hold_up)
        if now - moved_at > self._settings.timeouts.stall_s:
            asks = f", and asks: {status.question}" if status.question else ""
            found.append(f"it makes no progress from {self.place} to {self.heading}{asks}")
        return found

    def _fault(self, status: Status, is_lost: bool) -> str | None:
        if status.hold_up:
            return status.hold_up
        if self.is_taken:
            return "the robot is busy with a mission that the agent did not queue"
        for key, problem in self.catalogue.problems.items():
            return f"in its driver's settings, {key}: {problem}"
        if misnamed := settings_fault(self._context, self._settings.places):
            return misnamed
        return "the robot is on a map that has none of the site's positions" if is_lost else None
