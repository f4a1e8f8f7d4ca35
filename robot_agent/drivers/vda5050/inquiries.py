"""Asking a vehicle for its state and factsheet. It lists each request, so they are few."""

from math import inf

from robot_agent.drivers.vda5050.settings import Timeouts
from robot_agent.drivers.vda5050.state import State
from robot_agent.drivers.vda5050.vehicle_link import VehicleLink, instant_action

# Of `silence_s`: by default, just after the 30 s within which a vehicle reports unasked.
QUIET_SHARE = 0.75
MOST_TRIES = 5
MOST_LISTED = 10


class Inquiries:
    def __init__(self, link: VehicleLink, timeouts: Timeouts, *, wants_factsheet: bool) -> None:
        self._link, self._timeouts, self._wants_factsheet = link, timeouts, wants_factsheet
        self._arrivals = 0
        self._tries: dict[str, tuple[int, float]] = {}

    def ask(self) -> None:
        link, latest = self._link, self._link.latest
        if link.arrivals != self._arrivals:
            self._arrivals, self._tries = link.arrivals, {}
        online = isinstance(latest, State)
        quiet = not online or link.silent_s > QUIET_SHARE * self._timeouts.silence_s
        listed = len(latest.instant_actions) if isinstance(latest, State) else 0
        self._ask("stateRequest", quiet)
        self._ask("factsheetRequest", self._wants_factsheet and link.factsheet is None, online)
        self._ask("clearInstantActions", link.dialect.instants_apart and listed > MOST_LISTED)

    def _ask(self, action_type: str, is_wanted: bool, is_possible: bool = True) -> None:
        tries, due_at = self._tries.get(action_type, (0, -inf))
        now = self._link.clock.now()
        if not is_wanted:
            self._tries.pop(action_type, None)
        elif is_possible and tries < MOST_TRIES and now >= due_at:
            sent = self._link.send_instant(instant_action(action_type, "NONE"))
            if sent:
                self._tries[action_type] = tries + 1, now + self._timeouts.resend_s * 2**tries
