"""Every message of the protocol.

`Status` and `Assignment` each carry the sender's whole state, so a lost, repeated or overtaken
one is mended by the next. Unknown fields are ignored.
"""

from typing import Annotated, Literal

import numpy as np
from msgspec import Meta, Struct

from common.model.layout import Layout, Passage
from common.model.mission import Mission
from common.model.robot import Robot
from common.model.site import Rules
from common.model.units import Amount, Finite, Name, Positive, Text, Time

PROTOCOL_VERSION = 1

Count = Annotated[int, Meta(ge=0)]
Activity = Literal["idle", "moving", "waiting", "running", "charging"]
# `unstarted` and `returned` both vouch that nothing was picked up; the second counts as a failure.
Result = Literal["done", "stopped", "failed", "returned", "unstarted", "unknown"]


class Part(Struct, frozen=True, omit_defaults=True):
    pass


class Ticket(Part, frozen=True):
    """One attempt at a mission. The agent makes the token, and starts on no other."""

    mission: Name
    token: Name


class Report(Part, frozen=True):
    ticket: Ticket
    result: Result
    start: Time | None = None
    end: Time | None = None
    reason: Text = ""


class HandBack(Part, frozen=True):
    """An assigned mission, not yet granted, that the robot gives up."""

    mission: Name
    reason: Text
    failed: bool = False


class PlannedMission(Part, frozen=True):
    mission: Name
    start: Time
    end: Time
    # What its timing loses against the best that the criterion allows.
    loss: Finite = 0.0
    trip_s: Finite = 0.0
    movable: bool = True


class PlannedCharge(Part, frozen=True):
    place: Name
    start: Time
    end: Time


class ChargerClaim(Part, frozen=True):
    place: Name
    # 0 to top up, 1 for a planned mission, 2 to stay above the reserve.
    urgency: Literal[0, 1, 2]
    until: Time
    plugged: bool


class Bid(Part, frozen=True, tag_field="type", tag="bid"):
    """The rise in the robot's cost, in its two parts, and the tie-break."""

    timing: Finite
    energy: Finite
    effort_s: Finite
    start: Time
    end: Time

    @property
    def cost(self) -> float:
        return self.timing + self.energy


class Decline(Part, frozen=True, tag_field="type", tag="decline"):
    reason: Text
    # The answer stands until the robot's capabilities or the map change.
    lasting: bool = False


Answer = Bid | Decline


class Message(Struct, frozen=True, kw_only=True, omit_defaults=True, tag_field="type"):
    pass


class FromAgent(Message, frozen=True, kw_only=True):
    robot: Name
    # New with each run of the agent's process.
    session: Name


class Hello(FromAgent, frozen=True, kw_only=True, tag="hello"):
    protocol: int
    sequence: Count
    previous_session: Name | None = None
    spec: Robot | None = None


class Status(FromAgent, frozen=True, kw_only=True, tag="status"):
    epoch: Name
    sequence: Count
    version: Count
    place: Name
    activity: Activity
    capabilities: tuple[Name, ...] = ()
    heading: Name | None = None
    charge_wh: Finite | None = None
    # The running mission, if any, comes first.
    plan: tuple[PlannedMission, ...] = ()
    charges: tuple[PlannedCharge, ...] = ()
    asking: Ticket | None = None
    running: Ticket | None = None
    reports: tuple[Report, ...] = ()
    hand_backs: tuple[HandBack, ...] = ()
    charger: ChargerClaim | None = None
    # Why the robot takes no missions for now.
    fault: Text | None = None
    # How often a delay has raised the plan's cost; a rise asks for trading.
    setbacks: Count = 0
    leaving: bool = False
    gone: bool = False
    # The agent's own clock. Set on heartbeats, which are answered with an `Echo`.
    clock: Finite | None = None


class Bids(FromAgent, frozen=True, kw_only=True, tag="bids"):
    epoch: Name
    round: Count
    version: Count
    answers: tuple[Answer, ...]


class Quotes(FromAgent, frozen=True, kw_only=True, tag="quotes"):
    """What each exchange of missions would change in the robot's cost.

    `changes` is a matrix of little-endian doubles, row by row. Row 0 drops nothing and row r drops
    mission `drops[r - 1]` of the call; column 0 adds nothing and column c adds mission c - 1.
    Infinity is a refusal.
    """

    epoch: Name
    round: Count
    version: Count
    drops: tuple[Count, ...]
    changes: bytes

    def __post_init__(self) -> None:
        if not np.frombuffer(self.changes, "<f8").min(initial=0.0) > -1e30:
            raise ValueError("a quote is NaN or minus infinity")


class FromAuctioneer(Message, frozen=True, kw_only=True):
    # New with each start of the auctioneer.
    epoch: Name
    now: Time


class Reply(FromAuctioneer, frozen=True, kw_only=True):
    """Names the message that it answers."""

    session: Name
    sequence: Count


class Welcome(Reply, frozen=True, kw_only=True, tag="welcome"):
    robot: Robot
    layout: Layout
    rules: Rules
    trading: bool
    # Site seconds per real second.
    speed: Positive
    # In site seconds, as every duration is; None where no one can fall silent unnoticed.
    heartbeat_s: Amount | None
    # Assignments below this version are older than the welcome.
    version: Count
    last_place: Name | None = None


class Refusal(Reply, frozen=True, kw_only=True, tag="refusal"):
    reason: Text


class Rejoin(Reply, frozen=True, kw_only=True, tag="rejoin"):
    pass


class Echo(Reply, frozen=True, kw_only=True, tag="echo"):
    clock: Finite


class Assignment(FromAuctioneer, frozen=True, kw_only=True, tag="assignment"):
    version: Count
    # Awarded and not yet granted.
    missions: tuple[Mission, ...] = ()
    # Whether the robot must keep them in this order.
    ordered: bool = False
    grant: Ticket | None = None
    # The token of an attempt that the robot must give up.
    stop: Name | None = None
    # The tokens of reports that are now on record.
    received: tuple[Name, ...] = ()
    charger: Name | None = None
    # Those that had no room for this robot when it last queued for one, and until when.
    full_chargers: dict[Name, Time] = {}
    closed: tuple[Passage, ...] = ()
    drained: bool = False


class Call(FromAuctioneer, frozen=True, kw_only=True, tag="call"):
    round: Count
    missions: tuple[Mission, ...]
    # Answered with `Quotes`, not `Bids`.
    trade: bool = False
    chargers_free_at: dict[Name, Time] = {}


AgentMessage = Hello | Status | Bids | Quotes
AuctioneerMessage = Welcome | Refusal | Rejoin | Echo | Assignment | Call
