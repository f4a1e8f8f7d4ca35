"""The fault simulator, and proof that it can fail."""

from collections import Counter

import pytest
from msgspec.structs import replace

from auctioneer.core import custody, grants
from auctioneer.core.member import Member
from auctioneer.core.records import Grant
from auctioneer.core.turns import Turns
from auctioneer.server.daemon.dispatcher import Dispatcher
from common.model import timing
from robot_agent.bidding import candidates
from robot_agent.core.deliveries import Deliveries
from robot_agent.core.pilot import Pilot
from robot_agent.core.remembering import newer_memory
from tests.faults.auditor import Auditor, Violation
from tests.faults.mischief import ACTS
from tests.faults.simulation import simulate
from tests.faults.weather import CHANCES

SEEDS = 400
# Each of these met a rare fault that the first few hundred do not.
RARE_SEEDS = [464, 1181, 1455, 1778, 3197, 3609, 19740, 42486]


@pytest.mark.parametrize("seed", [*range(SEEDS), *RARE_SEEDS])
def test_the_guarantees_hold(seed):
    """To see a failure step by step: python -m tests.faults.run --seed N"""
    assert simulate(seed)["note: requested"] > 0


def test_the_seeds_meet_every_fault_and_trade():
    met = sum(map(simulate, range(80)), Counter())
    expected = [*CHANCES, *(act.__name__.replace("_", " ") for act in ACTS)]
    expected += [
        f"note: {kind}"
        for kind in (
            "moved",
            "resumed",
            "interrupted",
            "lost",
            "settled",
            "stranded",
            "crossed",
            "confirmed",
            "unanswered",
        )
    ]
    assert [name for name in expected if not met[name]] == []


def test_a_seed_repeats():
    first, second = [], []
    simulate(7, tell=lambda *words: first.append(words))
    simulate(7, tell=lambda *words: second.append(words))
    assert first == second


def is_caught(complaint):
    for seed in range(SEEDS):
        try:
            simulate(seed)
        except Violation as violation:
            print(seed, violation)
            if complaint in str(violation):
                return True
    return False


def test_it_catches_a_robot_that_starts_with_no_grant(monkeypatch):
    """It starts as soon as it is at the origin, and the auctioneer takes its word for that."""
    reconcile = grants.reconcile

    def take_its_word(ledger, member, status):
        for progress in status.underway:
            if progress.ticket.mission in member.assigned:
                record = ledger.missions[progress.ticket.mission]
                record.grant = Grant(member.id, progress.ticket.token)
        reconcile(ledger, member, status)

    monkeypatch.setattr(Deliveries, "is_granted", property(lambda self: self._attempts.asking))
    monkeypatch.setattr(grants, "grant_if_due", lambda *_: None)
    monkeypatch.setattr(grants, "reconcile", take_its_word)
    monkeypatch.setattr(Auditor, "_check_custody", lambda *_: None)
    assert is_caught("started twice")


def test_it_catches_a_stop_that_is_not_stored_before_it_is_reported(monkeypatch):
    def forget_the_stops(*arguments):
        memory = newer_memory(*arguments)
        attempts = (
            [
                replace(a, served=a.served[:1], acting=False) if a.served else a
                for a in memory.attempts
            ]
            if memory
            else []
        )
        return memory and replace(memory, attempts=tuple(attempts))

    monkeypatch.setattr("robot_agent.core.agent.newer_memory", forget_the_stops)
    assert is_caught("served twice")


def test_it_catches_a_cancelled_load_that_is_dropped_from_the_record(monkeypatch):
    monkeypatch.setitem(custody.MOVES, "robot", "put back")
    assert is_caught("is not on record there")


def test_it_catches_a_robot_that_is_taken_for_empty(monkeypatch):
    monkeypatch.setattr(Member, "stranded", [])
    monkeypatch.setattr(Member, "takes_work", property(lambda self: self.online))
    assert is_caught("has no room for")


def test_it_catches_loads_that_ride_together_though_kept_apart(monkeypatch):
    for module in (timing, candidates):
        monkeypatch.setattr(module, "clash", lambda *_: False)
    assert is_caught("rides with")


def test_it_catches_a_hand_over_that_nobody_confirmed(monkeypatch):
    monkeypatch.setattr(Deliveries, "is_confirmed", lambda *_: True)
    assert is_caught("with no confirmation")


def test_it_catches_claims_that_are_granted_with_no_room(monkeypatch):
    monkeypatch.setattr(Turns, "full", lambda *_: [])
    assert is_caught("is overfull")


def test_it_catches_robots_that_never_make_room(monkeypatch):
    monkeypatch.setattr(Turns, "to_give_way", lambda _: {})
    assert is_caught("no progress")


def test_it_catches_a_robot_that_is_halted_in_a_way(monkeypatch):
    drive = Pilot.drive
    monkeypatch.setattr(Pilot, "drive", lambda *given, bound: drive(*given, bound=False))
    assert is_caught("left inside a way")


def test_it_catches_a_daemon_that_sends_before_it_records(monkeypatch):
    """A robot then reports a start that the store lacks."""

    def send_first(self, now, send):
        effects = self.core.advance(now)
        for outgoing in effects.sends:
            send(outgoing)
        if effects.changes:
            self._store.commit(effects.changes, {})
        return effects

    monkeypatch.setattr(Dispatcher, "end_turn", send_first)
    monkeypatch.setattr(Auditor, "_check_custody", lambda *_: None)
    assert is_caught("taken for a backup")
