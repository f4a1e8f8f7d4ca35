"""What the auctioneer must still know after a restart."""

from dataclasses import dataclass, field
from typing import Literal

from msgspec import Struct

from common.model.layout import Passage
from common.model.learned import Learned
from common.model.mission import FINAL_STATUSES, End, Mission, Status
from common.model.request import MissionRequest
from common.model.robot import Robot
from common.wire.attempts import Custody, Deed
from common.wire.plans import Answer

KEPT_TOKENS = 200


class Grant(Struct, frozen=True):
    robot: str
    token: str
    # An operator has had the mission retried, so this attempt no longer counts.
    overruled: bool = False
    # The calls that were left out of the mission as this attempt has it, and its stops on record.
    skipped: int = 0
    served: int = 0
    # The load is to go back to its origin.
    back: bool = False
    # For a load that is on board already: the run of the agent that is to take it on.
    session: str | None = None


class Awaiting(Struct, frozen=True, omit_defaults=True):
    """A robot waits for a person to confirm."""

    end: End
    since: float
    timed_out: bool = False


class MissionRecord(Struct, kw_only=True, omit_defaults=True):
    mission: Mission
    # As first submitted, to tell a repeat from a clash; and as operators have since changed it.
    request: MissionRequest
    revised: MissionRequest | None = None
    requested_by: str | None = None
    status: Status = "waiting"
    robot: str | None = None
    # Expected until they have happened. Expectations change without the record being saved.
    start: float | None = None
    end: float | None = None
    reason: str = ""
    # The latest attempt, until its robot reports how it ended.
    grant: Grant | None = None
    failures: int = 0
    # Those of its attempts, to tell whether one that a robot remembers is on record.
    tokens: tuple[str, ...] = ()
    # Where its load is. None stands only in records of version 1, and is replaced on reading.
    custody: Custody | None = None
    # The robot that has the load, or may have it.
    carrier: str | None = None
    # Whether its loading is on record, whatever has become of the load since.
    picked_up: bool = False
    # How many of the stops on the way are behind it, and whether it has reached its destination.
    calls_served: int = 0
    arrived: bool = False
    awaiting: Awaiting | None = None
    confirmed: tuple[End, ...] = ()
    # How often nobody confirmed in time, and until when it is therefore put off.
    unanswered: int = 0
    not_before: float | None = None

    def __post_init__(self) -> None:
        self.remember_grant()
        if self.custody is not None:
            return
        begun = self.start is not None and self.status in ("running", "interrupted", "cancelled")
        self.custody = "handed_over" if self.status == "done" else "unknown" if begun else "origin"
        if self.grant and begun and not self.mission.is_in_place:
            self.carrier = self.grant.robot
            self.custody = "robot" if self.status == "running" else "unknown"

    def remember_grant(self) -> None:
        if self.grant and self.grant.token not in self.tokens:
            self.tokens = (*self.tokens, self.grant.token)[-KEPT_TOKENS:]

    @property
    def id(self) -> str:
        return self.mission.id

    @property
    def is_open(self) -> bool:
        """Open records stay in memory, and are loaded again after a restart."""
        return self.status not in FINAL_STATUSES or bool(self.grant or self.carrier)


class StrayLoad(Struct, frozen=True):
    """A robot was found to have begun a mission that is not on record, and not to have ended it."""

    mission: str
    found_at: float

    def in_words(self, robot: str) -> str:
        return (
            f"{robot} began {self.mission}, which is not open on record: find its load, "
            "which is taken back to its origin or is still on board"
        )


class RobotRecord(Struct, kw_only=True, omit_defaults=True):
    id: str
    # Only for a robot that described itself.
    spec: Robot | None = None
    place: str | None = None
    drained: bool = False
    # Joined, and has neither left nor been lost since.
    in_fleet: bool = False
    # Why it was lost, until it is back or an operator drains it.
    lost: str | None = None
    leaving: bool = False
    # The tokens of its latest reports, so that a repeat is known even after a restart.
    received: tuple[str, ...] = ()
    # The tokens of attempts whose loads an operator has taken off, until the robot knows.
    taken_off: tuple[str, ...] = ()
    # The shared ways, limited places and chargers that it holds; the places that it has leave to
    # drive through; and the token of the claim that was granted last, until it has seen that.
    holds: tuple[str, ...] = ()
    route: tuple[str, ...] = ()
    cleared: str | None = None
    # How often an operator has restored it, and has freed what it held.
    restores: int = 0
    frees: int = 0
    # Whether it has told what it did after the site's `restored_to`; and its deeds that no record
    # has taken up, since their missions may be requested again.
    recalled: bool = False
    deeds: tuple[Deed, ...] = ()
    # The latest, for the alerts.
    stray_loads: tuple[StrayLoad, ...] = ()


class Closure(Struct, frozen=True, omit_defaults=True):
    one: str
    other: str
    # Set while every link of this name is closed, so that the closure follows an edited map.
    link: str | None = None
    only: str = ""

    @property
    def passage(self) -> Passage:
        return Passage(self.one, self.other, self.only)


class SiteRecord(Struct, frozen=True, kw_only=True, omit_defaults=True):
    # Those that the site file no longer has stay, with an alert, until they are reopened.
    closures: tuple[Closure, ...] = ()
    paused: bool = False
    # In a backup, the time of its last note, until the robots have told what they did since.
    backup_at: float | None = None
    # The time that the state last went back to. It stays, for robots that are yet to tell.
    restored_to: float | None = None
    learned: Learned = Learned()
    # What recent orders did to other people's missions, for the alerts.
    affected: tuple["Note", ...] = ()


NoteKind = Literal[
    # Of a mission.
    "requested",
    "round",
    "moved",
    "withdrawn",
    "started",
    "resumed",
    "served",
    "arrived",
    "awaiting",
    "confirmed",
    "unanswered",
    "stranded",
    "done",
    "cancelled",
    "interrupted",
    "rejected",
    "late_report",
    "settled",
    "edited",
    "pinned",
    # Of a robot.
    "joined",
    "left",
    "lost",
    "drained",
    "restored",
    "refused",
    "warning",
    "crossed",
    "spent",
    "freed",
    # Of the site.
    "closed",
    "reopened",
    "reloaded",
    "paused",
    "unpaused",
    # Of a recurring mission.
    "scheduled",
    "unscheduled",
    "missed",
    # Written by the server, not by the auction.
    "affected",
    "alert",
    "webhook_added",
    "webhook_removed",
]


class Note(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """One line of the history: a mission's story, the event stream and the log all read these."""

    at: float
    kind: NoteKind
    mission: str | None = None
    # For a round, its winner if it had one; for a move, the robot that takes the mission.
    robot: str | None = None
    from_robot: str | None = None
    round: int | None = None
    answers: dict[str, Answer] = {}
    # For a loss, when the robot was last heard; for a crossing, when it asked.
    since: float | None = None
    # For a stop, its place, kind and times. For a crossing, the way, its ends and when it began.
    place: str | None = None
    stop: str | None = None
    way: str | None = None
    to: str | None = None
    began: float | None = None
    ended: float | None = None
    # For time spent between missions, on what. Its places and times are as for a crossing.
    activity: str | None = None
    # For an edit and a closure, as they were ordered.
    changes: dict[str, str | float | None] = {}
    link: str | tuple[str, str] | None = None
    by: str | None = None
    text: str = ""
    # For an alert, its kind.
    alert: str | None = None


class DamagedRow(Struct, frozen=True):
    """One that cannot be read. It is left as it is, and the daemon works without it."""

    # It names the row, and says what is wrong.
    text: str
    # For an open mission: its id, and the robot that may have its load.
    mission: str | None = None
    carrier: str | None = None


@dataclass(frozen=True)
class SavedState:
    # The open ones only.
    missions: list[MissionRecord] = field(default_factory=list)
    robots: list[RobotRecord] = field(default_factory=list)
    site: SiteRecord = field(default_factory=SiteRecord)
    damaged: list[DamagedRow] = field(default_factory=list)


class Changes(Struct):
    """To be stored as one transaction. The records are the core's own: copy or encode them."""

    missions: dict[str, MissionRecord] = {}
    robots: dict[str, RobotRecord] = {}
    site: SiteRecord | None = None
    notes: list[Note] = []

    def __bool__(self) -> bool:
        return bool(self.missions or self.robots or self.notes or self.site)
