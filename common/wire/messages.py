"""Every message of the protocol.

`Status` and `Assignment` each carry the sender's whole state, so a lost, repeated or overtaken
one is mended by the next. Unknown fields are ignored.
"""

from typing import Annotated, Literal

import numpy as np
from msgspec import Meta, Struct

from common.model.layout import Layout, Passage
from common.model.learned import NOTHING_LEARNED, Learned
from common.model.mission import End, Mission
from common.model.queues import Booking, Urgency
from common.model.robot import Robot
from common.model.site import Rules
from common.model.units import Amount, Finite, Name, Positive, Text, Time

PROTOCOL_VERSION = 1

Count = Annotated[int, Meta(ge=0)]
Activity = Literal["idle", "moving", "waiting", "running", "charging"]
# `unstarted` and `returned` both vouch that nothing was picked up; the second counts as a failure.
Result = Literal["done", "stopped", "failed", "returned", "unstarted", "unknown"]
Phase = Literal[
    "queued", "approaching", "loading", "carrying", "unloading", "awaiting_confirmation"
]
Custody = Literal["origin", "robot", "handed_over", "unknown"]
# For an attempt: go on, stop where it is, take the load back, or take it that the load is gone.
Order = Literal["go", "stop", "return", "forget"]
# The agent speaks of stops, grants and claims; and its robot can wait between the legs of a trip.
STOPS, LEGS = "stops", "legs"


class Part(Struct, frozen=True, omit_defaults=True):
    pass


class Ticket(Part, frozen=True):
    """One attempt at a mission. The agent makes the token, and starts on no other."""

    mission: Name
    token: Name


class Served(Part, frozen=True):
    """A stop that is done, by its place among the mission's stops."""

    number: Count
    start: Time
    end: Time
    # Someone confirmed on the robot itself.
    by_button: bool = False


class Progress(Part, frozen=True):
    ticket: Ticket
    served: tuple[Served, ...] = ()


class Grant(Part, frozen=True):
    ticket: Ticket
    order: Order = "go"
    # Nobody took the load, so it is not to be offered again before this.
    not_before: Time | None = None
    # For a load on board that no attempt is carrying: the run of the agent that is to take it on,
    # with how many stops are behind it. Any other run reports the ticket `unknown`.
    session: Name | None = None
    mission: Mission | None = None
    served: Count = 0


class Report(Part, frozen=True):
    ticket: Ticket
    result: Result
    start: Time | None = None
    end: Time | None = None
    reason: Text = ""
    served: tuple[Served, ...] = ()
    # Where the load is, if the attempt ended early and the robot knows.
    custody: Custody | None = None


class Deed(Part, frozen=True, array_like=True):
    """An attempt in which the robot began the work. `requested` tells missions of one id apart."""

    mission: Name
    token: Name
    requested: Time
    start: Time
    done_at: Time | None = None


class Recollection(Part, frozen=True):
    # It has forgotten no attempt that began after this.
    since: Time
    deeds: tuple[Deed, ...] = ()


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
    phase: Phase | None = None


class PlannedCharge(Part, frozen=True):
    place: Name
    start: Time
    end: Time


class ChargerClaim(Part, frozen=True):
    place: Name
    urgency: Urgency
    until: Time
    plugged: bool


class Claim(Part, frozen=True):
    """All that the robot needs, from `at` and for `seconds`, before it can next wait."""

    # None while it is still on its way there.
    token: Name | None
    needs: tuple[Name, ...]
    at: Time
    seconds: Amount
    urgency: Urgency = 1
    # The weight of its loads, plus what a minute's wait would cost.
    weight: Amount = 0.0
    route: tuple[Name, ...] = ()


class Holding(Part, frozen=True):
    names: tuple[Name, ...]
    # When it expects to be done with them.
    until: Time
    # The places that it has been cleared to drive through, and has not yet left behind.
    route: tuple[Name, ...] = ()
    # It would make room for a claim of this urgency or more.
    yields_to: Urgency | None = None


class Timing(Part, frozen=True):
    """What the robot's latest leg or stop took, beside what the site file says for each hop."""

    # Rises with each.
    number: Count
    places: tuple[Name, ...]
    stated_s: tuple[Amount, ...]
    took_s: Amount
    # The kind of the stop, or `confirm`; None for a leg.
    stop: Name | None = None


class Notice(Part, frozen=True):
    """Something for an operator to see. Its text stays the same while it lasts."""

    kind: Name
    text: Text
    mission: Name | None = None


class Bid(Part, frozen=True, tag_field="type", tag="bid"):
    """The rise in the robot's cost, in its parts, and the tie-break."""

    timing: Finite
    energy: Finite
    effort_s: Finite
    start: Time
    end: Time
    # The added wait for shared ways, and its price.
    queue_s: Finite = 0.0
    queue: Finite = 0.0

    @property
    def cost(self) -> float:
        return self.timing + self.energy + self.queue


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
    chargers_free_at: dict[Name, Time] = {}


AgentMessage = Hello | Enquiry | Status | Bids | Quotes
AuctioneerMessage = Welcome | Refusal | Rejoin | Echo | Assignment | Queues | Call
