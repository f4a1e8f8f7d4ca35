"""A robot's attempts at missions: their grants, progress and results, and where the load is."""

from typing import Literal

from common.model.mission import Mission
from common.model.units import Name, Text, Time
from common.wire.part import Count, Part

# `unstarted` and `returned` both vouch that nothing was picked up; the second counts as a failure.
Result = Literal["done", "stopped", "failed", "returned", "unstarted", "unknown"]
Custody = Literal["origin", "robot", "handed_over", "unknown"]
# For an attempt: go on, stop where it is, take the load back, or take it that the load is gone.
Order = Literal["go", "stop", "return", "forget"]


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
