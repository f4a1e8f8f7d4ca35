import pytest

from auctioneer.inputs.traces.events import FleetEvent, read_events
from auctioneer.inputs.traces.options import Mapping
from auctioneer.inputs.traces.schedules import ScheduleRow, read_schedule
from auctioneer.inputs.traces.writing import write_events
from tests.support.user_files import refusal, save, site_from, trace_from, unix

SECONDS = "id,requested,origin\nm1,0,dock\nm2,10,dock"
NIGHT = "id,requested,origin\nm1,30/04/2026 22:00,dock\nm2,01/05/2026 04:00,dock"


def read(reader, folder, text, trace=SECONDS, **options):
    path = save(folder, text, "other.csv")
    return reader(path, site_from(folder), trace_from(folder, trace, **options))


def test_events_come_back_as_written_in_time_order(tmp_path):
    events = [FleetEvent(9.5, "delay", "r01", None, 30), FleetEvent(2, "cancel", None, "m2")]
    write_events(tmp_path / "events.csv", events, None)
    assert read(read_events, tmp_path, (tmp_path / "events.csv").read_text()) == events[::-1]


@pytest.mark.parametrize("at", ["02:00", "01/05/2026 02:00", "1777593600"])
def test_events_take_their_day_and_date_order_from_the_trace(tmp_path, at):
    (event,) = read(read_events, tmp_path, f"Shifts\nAt;Event;Robot\n{at};LEAVE; R01", NIGHT)
    assert event == FleetEvent(unix("2026-05-01T02:00+02:00"), "leave", "r01")


def test_events_have_their_own_mapping(tmp_path):
    mapping = Mapping(
        columns={"at": "Zeit", "event": "Was"},
        constants={"robot": "r01"},
        values={"event": {"Störung": "fail"}},
    )
    events = read(read_events, tmp_path, "Zeit;Was\n5;störung", events=mapping)
    assert events == [FleetEvent(5, "fail", "r01")]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("5,joins,r01,,", "did you mean 'join'?"),
        ("5,join,r1,,", "did you mean 'r01'?"),
        ("5,leave,,,", "column 'robot': is empty; a leave needs it"),
        ("5,delay,r01,,", "column 'seconds': is empty"),
        ("5,delay,r01,,-1", "must be from 0"),
        ("5,cancel,,m3,", "unknown mission 'm3'"),
        (",join,r01,,", "column 'at': is empty"),
        ("2026-05-01 02:00,join,r01,,", "the trace's times are plain seconds"),
    ],
)
def test_a_bad_event_is_refused(tmp_path, row, message):
    assert message in refusal(read, read_events, tmp_path, f"at,event,robot,mission,seconds\n{row}")


ORDERS = "at,event,mission,link,from,to,priority,due,clear,action"


def test_orders_come_back_as_written(tmp_path):
    events = [
        FleetEvent(1, "pause"),
        FleetEvent(
            3, "edit", mission="m1", changes={"due": 90.5, "priority": None, "latest_end": None}
        ),
        FleetEvent(4, "pin", mission="m2"),
        FleetEvent(5, "settle", mission="m1", action="retry", origin="dock"),
    ]
    write_events(tmp_path / "events.csv", events, None)
    found = read(read_events, tmp_path, (tmp_path / "events.csv").read_text())
    assert [event._replace(request=None) for event in found] == events
    assert found[1].request.id == "m1"


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("5,close,,,,,,,,", "give either a link's name, or `from` and `to`"),
        ("5,close,,chute,,,,,,", "unknown link 'chute'"),
        ("5,reopen,,,dock,dock,,,,", "no link joins 'dock' and 'dock'"),
        ("5,edit,,,,,,9,,", "an edit needs it"),
        ("5,edit,m1,,,,,,,", "an edit needs one of priority"),
        ("5,edit,m1,,,,,,origin,", "unknown field 'origin'"),
        ("5,settle,m1,,,,,,,", "column 'action': is empty"),
    ],
)
def test_a_bad_order_is_refused(tmp_path, row, message):
    assert message in refusal(read, read_events, tmp_path, f"{ORDERS}\n{row}")


def test_the_columns_of_orders_may_mean_something_else_to_other_events(tmp_path):
    text = "at,event,robot,from,due,action\n5,join,r01,the workshop,soon,repaired"
    assert read(read_events, tmp_path, text) == [FleetEvent(5, "join", "r01")]


def test_a_skipped_event_is_listed(tmp_path, caplog):
    text = "at,event,robot\n1,join,r9\n2,join,r01"
    assert len(read(read_events, tmp_path, text, skip_bad_rows=True)) == 1
    assert "skipped line 2" in caplog.text


def test_a_schedule_row_with_no_times_is_waiting(tmp_path):
    rows = read(read_schedule, tmp_path, "ID;Robot;Start;End\nM1;r01;1,5;20\nm2;;;")
    assert rows == [
        ScheduleRow("m1", "r01", 1.5, 20),
        ScheduleRow("m2", None, None, None, "waiting"),
    ]


def test_a_schedules_clock_times_follow_each_request(tmp_path):
    text = "id,robot,start,end\nm2,r01,04:10,04:20\nm1,r01,23:50,00:10"
    second, first = read(read_schedule, tmp_path, text, NIGHT)
    assert (first.start, first.end) == (unix("2026-04-30T21:50Z"), unix("2026-04-30T22:10Z"))
    assert second.start == unix("2026-05-01T02:10Z")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,robot,start\nm1,r01,1", "--column schedule.end=HEADER"),
        ("id,robot,start,end\nm1,r01,1,2\nm1,r01,3,4", "also the id on line 2"),
        ("id,robot,start,end\nm1,r01,5,2", "'2' is 3 s before the start"),
        ("id,robot,start,end\nm1,,1,2", "a mission that was done needs it"),
        ("id,robot,start,end,status\nm1,r01,1,2,dnoe", "did you mean 'done'?"),
    ],
)
def test_a_bad_schedule_is_refused(tmp_path, text, message):
    assert message in refusal(read, read_schedule, tmp_path, text)
