"""How a mission ends or is held up, and what that does to the missions that follow it."""

from collections.abc import Container, Iterator
from typing import Literal

from auctioneer.core.ledger import Ledger
from auctioneer.core.records import MissionRecord
from auctioneer.core.transitions import UNSTARTED
from common.model.mission import FINAL_STATUSES

Ending = Literal["done", "cancelled", "rejected"]
# A follower is told of a new expected end only when it has moved by this much.
RETIME_S = 30.0


def finish(
    ledger: Ledger, record: MissionRecord, status: Ending, reason: str = "", by: str | None = None
) -> None:
    ending = [(record, status, reason, by)]
    while ending:
        record, status, reason, by = ending.pop()
        ledger.note(status, mission=record.id, robot=record.robot, text=reason, by=by)
        ledger.apply(record, status, reason)
        if waiting := ledger.followers.get(record.mission.after or ""):
            waiting.pop(record.id, None)
            ledger.revise_offer(ledger.missions.get(record.mission.after or ""))
        followers = list(_followers(ledger, record))
        ledger.followers.pop(record.id, None)
        for follower in followers:
            if status == "done":
                _let_follow(ledger, follower, None)
            else:
                follower.grant = None
                why = f"it follows {record.id}, which was {status}"
                ending.append((follower, "rejected", why, None))
        ledger.news.robot_freed |= status == "done"
        ledger.news.plans_changed |= status == "cancelled"


def interrupt(ledger: Ledger, record: MissionRecord, reason: str) -> None:
    ledger.note("interrupted", mission=record.id, robot=record.robot, text=reason)
    ledger.apply(record, "interrupt", reason)
    record.end = None
    hold_followers(ledger, record)


def retry(ledger: Ledger, record: MissionRecord, reason: str, *, failed: bool) -> None:
    record.failures += failed
    if failed and has_failed_enough(ledger, record):
        interrupt(ledger, record, gave_up(record, reason))
    else:
        ledger.put_up(record, reason)
        hold_followers(ledger, record)


def has_failed_enough(ledger: Ledger, record: MissionRecord) -> bool:
    return record.failures >= ledger.settings.site.auction.max_failures


def gave_up(record: MissionRecord, reason: str) -> str:
    return f"failed {record.failures} times; the last: {reason}"


def time_followers(ledger: Ledger, record: MissionRecord) -> None:
    """While a mission runs, its followers can be awarded, to start when it should end."""
    for follower in _followers(ledger, record):
        until = max(record.end or ledger.now, follower.mission.earliest_start)
        moved = abs(until - ledger.offer(follower).earliest_start) > RETIME_S
        if moved or follower.reason == waiting_for(record.id):
            _let_follow(ledger, follower, until)


def hold_followers(ledger: Ledger, record: MissionRecord) -> None:
    for follower in _followers(ledger, record):
        if follower.status != "interrupted":
            ledger.put_up(follower, waiting_for(record.id))


def hold_followers_of_damaged(ledger: Ledger, damaged: Container[str | None]) -> None:
    """A mission that is not among the open ones would otherwise count as done."""
    for record in list(ledger.missions.values()):
        after = record.mission.after
        if after and after in damaged and record.status in (*UNSTARTED, "interrupted"):
            ledger.followers.setdefault(after, {})[record.id] = None
            if record.status != "interrupted":
                ledger.put_up(record, waiting_for(after))


def waiting_for(predecessor: str) -> str:
    return f"waits for mission {predecessor}"


def _let_follow(ledger: Ledger, follower: MissionRecord, at: float | None) -> None:
    ledger.hold_until(follower, at)
    if follower.status == "waiting":
        ledger.put_up(follower, "being auctioned")


def _followers(ledger: Ledger, record: MissionRecord) -> Iterator[MissionRecord]:
    for name in list(ledger.followers.get(record.id, ())):
        follower = ledger.missions.get(name)
        if follower and follower.status not in FINAL_STATUSES:
            yield follower
