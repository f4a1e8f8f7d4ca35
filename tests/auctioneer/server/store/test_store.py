"""Each test runs on SQLite and on PostgreSQL."""

from contextlib import ExitStack, closing

import pytest

from auctioneer.core.records import (
    Changes,
    Closure,
    Grant,
    MissionRecord,
    Note,
    RobotRecord,
    SiteRecord,
)
from auctioneer.server.recurring.timetable import Recurrence
from auctioneer.server.store import schema
from auctioneer.server.store.copying import copy_state
from auctioneer.server.store.database import open_database
from auctioneer.server.store.history import History, MissionQuery
from auctioneer.server.store.protocol import StoreError
from auctioneer.server.store.writer import take_lead
from common.errors import InputError
from common.model.request import MissionRequest
from tests.faults.simulation import simulate
from tests.support.corridor import corridor, mission
from tests.support.fleet import until


@pytest.fixture(params=["sqlite", "postgres"])
def location(request, tmp_path):
    if request.param == "sqlite":
        return str(tmp_path / "state?#%")
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture
def opened():
    with ExitStack() as stack:
        yield lambda thing: stack.enter_context(closing(thing))


@pytest.fixture
def database(location, opened):
    return opened(open_database(location, create=True))


@pytest.fixture
def store(database, opened):
    return opened(take_lead(database, "UTC"))


def record(name, **fields):
    request = MissionRequest(id=name, origin="a")
    return MissionRecord(mission=mission(corridor(), name, "a"), request=request, **fields)


def commit(store, *records, **others):
    store.commit(Changes({each.id: each for each in records}, **others), {})


def test_the_next_leader_finds_what_is_open_in_the_order_of_submission(database, store, opened):
    stopping = record("stopping", status="cancelled", grant=Grant("r1", "t"))
    commit(store, record("z"), record("ended"), stopping, notes=[Note(at=5.0, kind="reloaded")])
    robot = RobotRecord(id="r1", drained=True)
    site = SiteRecord(closures=(Closure("a", "b", "lift"),), paused=True)
    changed = record("z", status="assigned", robot="r1")
    commit(store, record("ended", status="done"), changed, robots={"r1": robot}, site=site)
    kept, dropped = (Recurrence(id=n, cron="* * * * *", mission=changed.request) for n in "ab")
    store.commit(Changes(), {"a": kept, "b": dropped})
    store.commit(Changes(), {"b": None})
    store.close()
    successor = opened(wait_for_lead(database))
    saved = successor.load()
    assert (saved.missions, saved.robots, saved.site) == ([changed, stopping], [robot], site)
    assert successor.load_recurrences() == [kept]
    assert (successor.last_note, successor.last_noted_at()) == (1, 5.0)
    assert successor.find(["ended", "never", "\0"]).keys() == {"ended"}


def wait_for_lead(database):
    """PostgreSQL frees the lock a moment after its session is closed."""
    return until(lambda: take_lead(database, "UTC"))


def test_a_commit_is_all_or_nothing(database, store):
    commit(store, notes=[Note(at=0.0, kind="reloaded")])
    store.last_note = 0
    with pytest.raises(StoreError):
        commit(store, record("m1"), notes=[Note(at=0.0, kind="requested")])
    assert History(database.engine).mission("m1") is None


def test_there_is_one_leader_at_a_time(location, store, opened):
    rival = opened(open_database(location))
    if rival.is_shared:
        assert take_lead(rival, "UTC") is None
    else:
        with pytest.raises(InputError, match="another daemon"):
            take_lead(rival, "UTC")


def test_a_deposed_leader_cannot_write_even_if_it_keeps_its_connection(database, store):
    with database.engine.begin() as connection:
        connection.execute(schema.state.update().values(term=schema.state.c.term + 1))
    with pytest.raises(StoreError, match="taken the lead"):
        commit(store, record("m1"))
    assert History(database.engine).mission("m1") is None


def test_a_newer_schema_is_refused(database, store):
    store.close()
    with database.engine.begin() as connection:
        connection.execute(schema.state.update().values(schema_version=99))
    with pytest.raises(InputError, match="schema version 99"):
        wait_for_lead(database)


def test_a_search_is_for_text_not_a_pattern(database, store):
    commit(store, record("100%"), record("1000"), record("'; DROP TABLE x; --"))
    for text, found in (("0%", ["100%"]), ("_", []), ("'; drop", ["'; DROP TABLE x; --"])):
        page = History(database.engine).missions(MissionQuery(search=text))
        assert [each.id for each in page.records] == found


def test_a_copy_taken_beside_the_leader_is_whole(database, store, opened, tmp_path):
    commit(store, record("m1"), record("m2", status="done"), notes=[Note(at=1.0, kind="reloaded")])
    target = opened(open_database(str(tmp_path / "copy"), create=True))
    assert copy_state(database, target, moving=False) == 2
    copy = opened(take_lead(target, "UTC"))
    assert (copy.load(), copy.last_note) == (store.load(), 1)


@pytest.mark.parametrize("seed", range(5))
def test_the_guarantees_hold_under_faults_on_the_real_store(store, seed):
    assert simulate(seed, store=store)["note: requested"] > 0
