"""Every message of the protocol.

`Status` and `Assignment` each carry the sender's whole state, so a lost, repeated or overtaken
one is mended by the next. Unknown fields are ignored.
"""

from typing import Literal

import numpy as np
from msgspec import Struct

from common.model.layout import Layout, Passage
from common.model.learned import NOTHING_LEARNED, Learned
from common.model.mission import End, Mission
from common.model.queues import Booking
from common.model.robot import Robot
from common.model.site import Rules
from common.model.units import Amount, Finite, Name, Positive, Text, Time
from common.wire.attempts import Grant, HandBack, Progress, Recollection, Report, Ticket
from common.wire.claims import ChargerClaim, Claim, Holding
from common.wire.observations import Notice, Timing
from common.wire.part import Count
from common.wire.plans import Answer, PlannedCharge, PlannedMission

PROTOCOL_VERSION = 1

Activity = Literal["idle", "moving", "waiting", "running", "charging"]
# The agent speaks of stops, grants and claims; and its robot can wait between the legs of a trip.
STOPS, LEGS = "stops", "legs"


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
    features: tuple[Name, ...] = ()
    # That of the last welcome whose map the agent still has.
    layout_id: Name | None = None


class Enquiry(Hello, frozen=True, kw_only=True, tag="enquiry"):
    """Answered as a hello is, but the robot does not join, and nothing is changed."""


class Status(FromAgent, frozen=True, kw_only=True, tag="status"):
    epoch: Name
    sequence: Count
    version: Count
    place: Name
    activity: Activity
    capabilities: tuple[Name, ...] = ()
    heading: Name | None = None
    charge_wh: Finite | None = None
    # Those under way come first.
    plan: tuple[PlannedMission, ...] = ()
    charges: tuple[PlannedCharge, ...] = ()
    asking: Ticket | None = None
    # An agent with the feature `stops` gives `underway` and `claim`, and not these two.
    running: Ticket | None = None
    charger: ChargerClaim | None = None
    underway: tuple[Progress, ...] = ()
    reports: tuple[Report, ...] = ()
    hand_backs: tuple[HandBack, ...] = ()
    recollection: Recollection | None = None
    claim: Claim | None = None
    holding: Holding | None = None
    # The leg that it is driving, with the time at which it passes each place.
    route: tuple[tuple[Name, Time], ...] = ()
    awaiting: tuple[Name, End] | None = None
    notices: tuple[Notice, ...] = ()
    timing: Timing | None = None
    # It is neither driving nor at work, whatever it has on board.
    still: bool = False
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
        if not np.minimum.reduce(np.frombuffer(self.changes, "<f8"), initial=0.0) > -1e30:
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
    features: tuple[Name, ...] = ()
    # If the hello named it, `layout` is empty.
    layout_id: Name | None = None
    # Asks for the robot's deeds since this time, until an assignment comes that does not.
    recall_since: Time | None = None
    # What is on record for it, since an earlier run of its agent may have left it in a way.
    holding: Holding | None = None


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
    # The tokens of reports that are now on record.
    received: tuple[Name, ...] = ()
    closed: tuple[Passage, ...] = ()
    drained: bool = False

    # For an agent with the feature `stops`.
    grants: tuple[Grant, ...] = ()
    # Missions whose loads it has, or may have, and that wait for an operator.
    stranded: tuple[Name, ...] = ()
    confirmed: tuple[tuple[Name, End], ...] = ()
    # The token of its claim, once that is granted.
    cleared: Name | None = None
    # The place or charger that it is asked to leave.
    give_way: Name | None = None
    paused: bool = False
    recall_since: Time | None = None
    learned: Learned = NOTHING_LEARNED
    # How often an operator has restored it, and has freed what it held.
    restores: Count = 0
    frees: Count = 0

    # For any other.
    grant: Ticket | None = None
    # The token of an attempt that the robot must give up.
    stop: Name | None = None
    charger: Name | None = None
    # Those that had no room for this robot when it last queued for one, and until when.
    full_chargers: dict[Name, Time] = {}


class Queues(FromAuctioneer, frozen=True, kw_only=True, tag="queues"):
    """Who holds, waits for and is heading for each shared thing. Only with the feature `stops`."""

    bookings: dict[Name, tuple[Booking, ...]]


class Call(FromAuctioneer, frozen=True, kw_only=True, tag="call"):
    round: Count
    missions: tuple[Mission, ...]
    # Answered with `Quotes`, not `Bids`.
    trade: bool = False
    # What a minute of the robot's time is to cost in a quote.
    time_cost: Amount = 0.0
    chargers_free_at: dict[Name, Time] = {}


AgentMessage = Hello | Enquiry | Status | Bids | Quotes
AuctioneerMessage = Welcome | Refusal | Rejoin | Echo | Assignment | Queues | Call
