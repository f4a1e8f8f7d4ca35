"""Each test runs on SQLite and on PostgreSQL."""

import pytest
from msgspec.structs import replace

from auctioneer.core.records import Changes, Closure, Grant, Note, RobotRecord, SiteRecord
from auctioneer.core.settings import Settings
from auctioneer.server.daemon.dispatcher import Dispatcher
from auctioneer.server.recurring.timetable import Recurrence
from auctioneer.server.store import schema
from auctioneer.server.store.copying import copy_state
from auctioneer.server.store.database import open_database
from auctioneer.server.store.history import History, MissionQuery
from auctioneer.server.store.protocol import StoreError
from auctioneer.server.store.writer import ROWS_PER_READ, take_lead
from common.errors import InputError
from common.model.request import MissionRequest
from tests.faults.simulation import simulate
from tests.support.corridor import corridor
from tests.support.fleet import until
from tests.support.records import commit, record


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
    saved = copy.load()
    assert (saved.missions, saved.site.backup_at, copy.last_note) == (store.load().missions, 1.0, 1)


@pytest.mark.parametrize("seed", range(5))
def test_the_guarantees_hold_under_faults_on_the_real_store(store, seed):
    assert simulate(seed, store=store)["note: requested"] > 0


def test_what_one_database_cannot_hold_stops_no_commit(database, store):
    note, robot = Note(at=1.0, kind="late_report", mission="a\0b"), RobotRecord(id="r\0")
    commit(store, record("m1"), notes=[note], robots={robot.id: robot})
    assert History(database.engine).notes_after(0, 10) == [(1, note)]
    assert store.load().robots == [robot]


def test_a_record_that_a_restart_could_not_read_is_never_written(store):
    beyond = record("m1")
    beyond.mission = replace(beyond.mission, due=1e15)
    with pytest.raises(ValueError, match="due"):
        commit(store, beyond)
    assert store.load().missions == []


def test_a_damaged_finished_mission_or_event_hides_no_other(database, store):
    notes = [Note(at=float(at), kind="reloaded") for at in (1, 2, 3, 4)]
    commit(store, record("bad", status="done"), record("good", status="done"), notes=notes)
    with database.engine.begin() as connection:
        connection.execute(schema.missions.update().filter_by(id="bad").values(body="{"))
        for number in (2, 4):
            connection.execute(schema.notes.update().filter_by(number=number).values(body="{"))
    history = History(database.engine)
    assert [each.id for each in history.missions(MissionQuery()).records] == ["good"]
    assert (history.notes_after(1, 1), store.last_noted_at()) == ([(3, notes[2])], 3.0)
    with pytest.raises(InputError, match="row 'bad'"):
        store.find(["bad"])


def test_a_damaged_mission_refuses_only_the_requests_of_a_batch_that_name_it(database, store):
    commit(store, record("bad", status="done"))
    with database.engine.begin() as connection:
        connection.execute(schema.missions.update().values(body="{"))
    dispatcher = Dispatcher(store, Settings(site=corridor(), epoch="e"), 0.0)
    chain = [("first", None), ("bad", None), ("follower", "bad"), ("second", "first")]
    requests = [MissionRequest(id=name, origin="a", after=after) for name, after in chain]
    first, repeat, follower, second = dispatcher.submit(requests, None, 0.0)
    assert (first.created, second.created) == (True, True)
    assert ["row 'bad'" in str(refusal) for refusal in (repeat, follower)] == [True, True]


def test_more_open_missions_than_one_read_takes_are_loaded_in_order(store):
    names = [f"m{number}" for number in range(2 * ROWS_PER_READ + 1, 0, -1)]
    commit(store, *map(record, names))
    assert [each.id for each in store.load().missions] == names


def test_no_two_restores_of_a_backup_share_an_events_number(database, store, opened, tmp_path):
    commit(store, notes=[Note(at=1.0, kind="reloaded")])
    numbers = []
    for name in ("first", "second"):
        target = opened(open_database(str(tmp_path / name), create=True))
        copy_state(database, target, moving=False)
        dispatcher = Dispatcher(
            opened(take_lead(target, "UTC")), Settings(site=corridor(), epoch="e"), 2.0
        )
        dispatcher.end_turn(2.0, print)
        numbers += [number for number, _ in History(target.engine).notes_after(1, 10)]
    assert 10**9 < numbers[0] < numbers[1] < 2**53


def test_a_restore_awaits_a_robot_that_only_the_state_knows(store):
    commit(store, robots={"gone": RobotRecord(id="gone")}, site=SiteRecord(backup_at=1.0))
    assert "gone" in Dispatcher(store, Settings(site=corridor(), epoch="e"), 2.0).core.members
