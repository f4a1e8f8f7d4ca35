"""The present state, for other threads to read with no lock.

Who holds which mission is copied here once it is committed. What robots report as they go, such as
their places and expected times, is never stored and is read from the core itself.
"""

from collections import defaultdict
from copy import copy
from dataclasses import dataclass

from msgspec.structs import replace

from auctioneer.core.member import Member
from auctioneer.core.records import Changes, MissionRecord, RobotRecord
from auctioneer.server.daemon.dispatcher import Dispatcher
from common.model.robot import Robot
from common.wire.messages import Status


@dataclass(frozen=True)
class RobotView:
    record: RobotRecord
    # None for one that the site file no longer lists.
    spec: Robot | None
    online: bool
    # Online, but not heard for a few heartbeats.
    quiet: bool
    status: Status | None
    # Its missions in order, the running one first.
    plan: list[str]
    running: str | None
    due: dict[str, float]


class LiveView:
    """Only the auction's thread writes. Copying a dictionary is one step for the interpreter."""

    def __init__(self, dispatcher: Dispatcher) -> None:
        self._dispatcher = dispatcher
        self._core = core = dispatcher.core
        self._missions = {name: copy(record) for name, record in core.missions.items()}
        self._robots = {name: copy(member.record) for name, member in core.members.items()}
        self.site_record = core.ledger.site_record
        self.recurrences = dispatcher.timetable.recurrences
        self._site_changes = 0

    @property
    def site_version(self) -> str:
        return f"{self._dispatcher.settings.epoch}.{self._site_changes}"

    def post(self, changes: Changes) -> None:
        for name, record in changes.missions.items():
            if record.is_open:
                self._missions[name] = copy(record)
            else:
                self._missions.pop(name, None)
        for name, robot in changes.robots.items():
            self._robots[name] = copy(robot)
        recurrences = self._dispatcher.timetable.recurrences
        if changes.site or recurrences is not self.recurrences:
            self.site_record, self.recurrences = self._core.ledger.site_record, recurrences
            self._site_changes += 1

    def mission(self, name: str) -> MissionRecord | None:
        record = self._missions.get(name)
        return record and self.with_expected_times(record)

    def missions(self) -> list[MissionRecord]:
        return [self.with_expected_times(record) for record in self._missions.copy().values()]

    def with_expected_times(self, record: MissionRecord) -> MissionRecord:
        live = copy(self._core.missions.get(record.id))
        if live and (live.status, live.robot) == (record.status, record.robot):
            return replace(record, start=live.start, end=live.end)
        return record

    def robots(self) -> list[RobotView]:
        held = defaultdict(list)
        for record in self._missions.copy().values():
            if record.status in ("assigned", "running"):
                held[record.robot].append(record)
        return [
            self._view(record, self._core.members[name], held[name])
            for name, record in self._robots.copy().items()
        ]

    def _view(self, record: RobotRecord, member: Member, held: list[MissionRecord]) -> RobotView:
        status, ledger = member.status, self._core.ledger
        online = record.in_fleet and status is not None
        ranks = {entry.mission: rank for rank, entry in enumerate(status.plan if status else ())}
        held.sort(key=lambda each: (each.status != "running", ranks.get(each.id, len(ranks))))
        return RobotView(
            record=replace(record, place=member.record.place),
            spec=self._core.roster.robot(member),
            online=online,
            quiet=online and ledger.now - member.heard_at > ledger.settings.quiet_s,
            status=status,
            plan=[each.id for each in held],
            running=next((each.id for each in held if each.status == "running"), None),
            due={each.id: each.mission.due for each in held},
        )
