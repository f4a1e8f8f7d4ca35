import pytest
import sqlalchemy as sql

from auctioneer.core.records import Grant, Note
from auctioneer.server.store import expiry
from auctioneer.server.store.history import History, MissionQuery, Pruned
from auctioneer.server.store.protocol import Expired
from auctioneer.server.store.schema import notes
from auctioneer.server.store.writer import take_lead
from tests.support.fleet import until
from tests.support.records import commit, record


def tell(store, at, *missions):
    commit(store, notes=[Note(at=at, kind="requested", mission=name) for name in missions])


@pytest.mark.parametrize("page", [1, 2, 1000])
def test_only_what_has_ended_and_long_been_quiet_expires(database, store, monkeypatch, page):
    monkeypatch.setattr(expiry, "NOTES_AT_A_TIME", page)
    stopping = record("stopping", status="cancelled", grant=Grant("r1", "t"))
    ended = [record(name, status="done") for name in ("old", "reported late", "recent")]
    commit(store, record("open"), stopping, *ended)
    tell(store, 1.0, "old", "open", "stopping", "reported late", None, "no record", "old")
    tell(store, 9.0, "recent", "reported late")
    found = [each for batch in expiry.ended_before(database, 5.0, 10.0) for each in batch]
    assert {each.id: list(each.notes) for each in found} == {"no record": [6], "old": [1, 7]}


@pytest.mark.parametrize("page", [1, 2, 1000])
def test_an_event_from_the_future_is_as_old_as_the_next_one(database, store, monkeypatch, page):
    monkeypatch.setattr(expiry, "NOTES_AT_A_TIME", page)
    story = {"misdated": 4e9, "also": 4e9, "old": 1.0, "unknown": 4e9, "recent": 9.0, "after": 1.0}
    for name, at in story.items():
        commit(store, record(name, status="done"))
        tell(store, at, name)
    found = [each.id for batch in expiry.ended_before(database, 5.0, 10.0) for each in batch]
    assert found == ["misdated", "also", "old"]


def test_a_reader_behind_what_is_kept_is_told_and_no_number_comes_twice(database, store, opened):
    commit(store, record("open"), record("old", status="done"))
    tell(store, 1.0, "open", "old", "old")
    store.prune(Expired(["old"], 3))
    history = History(database.engine)
    assert [each.id for each in history.missions(MissionQuery()).records] == ["open"]
    assert (history.story("old"), len(history.story("open"))) == ([], 1)
    with pytest.raises(Pruned, match="after=3"):
        history.notes_after(2, 10)
    store.close()
    successor = opened(until(lambda: take_lead(database, "UTC")))
    tell(successor, 2.0, "open")
    assert [number for number, _ in history.notes_after(3, 10)] == [4]


def test_trips_and_crossings_go_with_the_missions_of_their_time(database, store):
    kinds = ("spent", "crossed", "joined", "spent")
    commit(store, notes=[Note(at=1.0, kind=kind, robot="r1") for kind in kinds])
    store.prune(Expired([], 3))
    with database.engine.connect() as connection:
        assert connection.scalars(sql.select(notes.c.number).order_by("number")).all() == [3, 4]
