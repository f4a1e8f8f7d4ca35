"""The fault simulator, and proof that it can fail."""

from collections import Counter

import pytest

from auctioneer.core import grants
from auctioneer.server.daemon.dispatcher import Dispatcher
from robot_agent.core.events import CarryOut
from robot_agent.core.executor import Executor
from tests.faults.auditor import Violation
from tests.faults.mischief import ACTS
from tests.faults.simulation import simulate
from tests.faults.weather import CHANCES

SEEDS = 400
# Each of these met a rare fault that the first few hundred do not.
RARE_SEEDS = [1671, 1993, 9632]


@pytest.mark.parametrize("seed", [*range(SEEDS), *RARE_SEEDS])
def test_the_guarantees_hold(seed):
    """To see a failure step by step: python -m tests.faults.run --seed N"""
    assert simulate(seed)["note: requested"] > 0


def test_the_seeds_meet_every_fault_and_trade():
    met = sum(map(simulate, range(80)), Counter())
    expected = [*CHANCES, *(act.__name__.replace("_", " ") for act in ACTS)]
    expected += [f"note: {kind}" for kind in ("moved", "resumed", "interrupted", "lost", "settled")]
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
    review, reconcile = Executor.review, grants.reconcile

    def start_unasked(self, now, **options):
        review(self, now, **options)
        if ticket := self.attempts.asking:
            attempt = self.attempts.start(ticket, self.plan.sequence[0], now)
            self.plan.remove(ticket.mission)
            self.pilot.carry_out(CarryOut(attempt.mission, ticket.token), now, now)
            review(self, now)

    def take_its_word(ledger, member, status):
        if status.running and status.running.mission in member.assigned and not member.grant:
            grants._run(ledger, ledger.missions[status.running.mission], member, status.running)
        reconcile(ledger, member, status)

    monkeypatch.setattr(Executor, "review", start_unasked)
    monkeypatch.setattr(grants, "reconcile", take_its_word)
    assert is_caught("started twice")


def test_it_catches_a_daemon_that_sends_before_it_records(monkeypatch):
    def send_first(self, now, send):
        effects = self.core.advance(now)
        for outgoing in effects.sends:
            send(outgoing)
        if effects.changes:
            self._store.commit(effects.changes, {})
        return effects

    monkeypatch.setattr(Dispatcher, "end_turn", send_first)
    assert is_caught("started twice")
