"""The present state, for other threads to read with no lock.

Who holds which mission is copied here once it is committed. What robots report as they go, such as
their places and expected times, is never stored and is read from the core itself.
"""

from collections import defaultdict
from copy import copy

from msgspec.structs import replace

from auctioneer.core.member import Member
from auctioneer.core.records import Changes, MissionRecord, RobotRecord
from auctioneer.server.daemon.dispatcher import Dispatcher
from auctioneer.server.daemon.phases import phase_of
from auctioneer.server.daemon.views import RobotView, WayView
from auctioneer.server.webhooks.record import Webhook
from common.model.queues import BLOCKED_S
from common.wire.messages import LEGS
from common.wire.plans import Phase


class LiveView:
    """Only the auction's thread writes. Copying a dictionary is one step for the interpreter."""

    def __init__(self, dispatcher: Dispatcher) -> None:
        self._dispatcher = dispatcher
        self._core = core = dispatcher.core
        self._missions = {name: copy(record) for name, record in core.missions.items()}
        self._robots = {name: copy(member.record) for name, member in core.members.items()}
        self.site_record = core.ledger.site_record
        self.recurrences = dispatcher.timetable.recurrences
        self.damaged = dispatcher.damaged
        self._site_changes = 0

    @property
    def site_version(self) -> str:
        return f"{self._dispatcher.settings.epoch}.{self._site_changes}"

    @property
    def webhooks(self) -> dict[str, Webhook]:
        return self._dispatcher.webhooks.webhooks

    def post(self, changes: Changes) -> None:
        for name, record in changes.missions.items():
            if record.is_open:
                self._missions[name] = copy(record)
            else:
                self._missions.pop(name, None)
        for name, robot in changes.robots.items():
            self._robots[name] = copy(robot)
        recurrences = self._dispatcher.timetable.recurrences
        site = changes.site or self.site_record
        is_news = site.closures != self.site_record.closures or recurrences is not self.recurrences
        self.site_record, self.recurrences = site, recurrences
        self._site_changes += is_news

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

    def phase(self, record: MissionRecord) -> Phase | None:
        member = self._core.members.get(record.robot or "")
        return phase_of(record, member.status) if member else None

    def ways(self) -> list[WayView]:
        ways, waiting = self._dispatcher.settings.site.map.ways, self._core.traffic.waiting
        usual_s, robots = dict(self.site_record.learned.waits_s), self._robots.copy().values()
        return [
            WayView(
                name,
                ways.kinds[name],
                capacity,
                holders=[robot.id for robot in robots if name in robot.holds],
                waiting=waiting.get(name, []),
                usual_wait_s=usual_s.get(name, 0.0) % BLOCKED_S,
            )
            for name, capacity in ways.capacities.items()
        ]

    def robots(self) -> list[RobotView]:
        held, loads = defaultdict(list), defaultdict(list)
        for record in self._missions.copy().values():
            if record.status in ("assigned", "running"):
                held[record.robot].append(record)
            if record.carrier and record.custody != "origin":
                loads[record.carrier].append(record.id)
        return [
            self._view(record, self._core.members[name], held[name], loads[name])
            for name, record in self._robots.copy().items()
        ]

    def _view(
        self, record: RobotRecord, member: Member, held: list[MissionRecord], loads: list[str]
    ) -> RobotView:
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
            under_way=[each.id for each in held if each.status == "running"],
            missions={each.id: each.mission for each in held},
            loads=loads,
            waits_for=[
                name
                for name, queue in self._core.traffic.waiting.items()
                if name not in record.holds and any(robot == record.id for robot, _ in queue)
            ],
            claims_ways=LEGS in member.features,
            is_current=online and status is not None and status.version == member.version,
        )
