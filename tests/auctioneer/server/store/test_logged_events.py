import pytest
from msgspec.structs import replace

from auctioneer.core.records import MissionRecord, Note
from auctioneer.server.store.logged_events import events_of
from common.model.request import MissionRequest
from tests.support.corridor import corridor, mission

REQUEST = MissionRequest(id="m", origin="a", due=50)
RECORDS = {"m": MissionRecord(mission=mission(corridor(), "m", "a"), request=REQUEST)}


def note(kind, at=200, robot="r1", mission="m", **details):
    return Note(at=at, kind=kind, robot=robot, mission=mission, **details)


@pytest.mark.parametrize("meanwhile", [note("interrupted"), note("withdrawn", robot=None)])
@pytest.mark.parametrize(
    ("afterwards", "event"),
    [
        ([note("resumed")], "leave"),
        ([note("done")], "leave"),
        ([], "fail"),
        ([note("resumed", text="it goes on")], "fail"),
        ([note("started"), note("done")], "fail"),
        ([note("settled", text="done"), note("done")], "fail"),
    ],
)
def test_only_a_gap_that_stopped_the_mission_is_a_failure(meanwhile, afterwards, event):
    joined, lost = note("joined", 0, mission=None), note("lost", 100, mission=None, since=10)
    history = [joined, note("started", 5), lost, meanwhile, replace(joined, at=200), *afterwards]
    assert [each[:2] for each in events_of(history, RECORDS)[:3]] == [
        (0, "join"),
        (10, event),
        (200, "join"),
    ]


def test_notes_of_the_first_version_give_their_closures_and_edits():
    records = {"m": replace(RECORDS["m"], revised=replace(REQUEST, due=None, priority="urgent"))}
    closures = [note("closed", mission=None, text=text) for text in ("lift", "a - b")]
    events = events_of([*closures, note("edited"), note("edited", mission="pruned")], records)
    assert [(event.link, event.changes) for event in events] == [
        ("lift", None),
        (("a", "b"), None),
        (None, {"priority": "urgent", "due": None}),
    ]
