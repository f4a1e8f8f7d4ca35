import csv

import pytest

from auctioneer.inputs.traces.missions import Actual, read_trace
from auctioneer.inputs.traces.options import load_mapping
from auctioneer.inputs.traces.writing import format_time, write_csv, write_trace
from common.model.request import MissionRequest
from tests.support.user_files import refusal, save, site_from, trace_from, unix

BAD = """\
id,requested,origin,priority,service_s,after,pinned_to,earliest_start,latest_start
a,0,pharmacy,,,,,,
b,0,farmacy,urgnt,,,,,
c,later,dock,,-5,,,,
a,0,dock,,,,,,
e,0,,,nan,,,,
f,0,dock,,,b,,,
g,0,dock,,,h,,,
h,0,dock,,,g,,,
i,0,dock,,,aa,r02,,
j,0,dock,,,,,50,40
k,0,dock,,,A,R01,,
"""
MAPPING = """\
notice_s = 1800
[columns]
id = ["Jour", "N°"]
preferred_start = ["Jour", "RDV"]
origin = "Départ"
stops = "Via"
priority = "Priorité"
service_s = ["Chargement", "Déchargement"]
actual_end = "Fin"
[units]
service_s = "min"
[constants]
family = "medication"
priority = "routine"
c1 = 0.5
[values.priority]
"Très urgent" = "urgent"
[values.place]
PUI = "pharmacy"
"""
EXPORT = """\
N°;Jour;RDV;Départ;Via;Priorité;Chargement;Déchargement;Fin
1;14/03/2026;09h00;pui;lab, east | PUI;TRÈS URGENT;1,5;2;09h20
2;14/03/2026;10h00;Pédiatrie;;;;;
"""


def test_all_bad_rows_are_reported_at_once(tmp_path):
    error = refusal(trace_from, tmp_path, BAD)
    for part in (
        "9 bad rows of 11",
        "line 3, column 'priority': unknown priority 'urgnt'; did you mean 'urgent'?",
        "column 'origin': unknown place 'farmacy'; did you mean 'pharmacy'?",
        "line 4, column 'requested': 'later' is not a valid time",
        "column 'service_s': '-5' must be from 0",
        "line 5, column 'id': 'a' is also the id on line 2",
        "line 6, column 'origin': is empty",
        "'nan' is not a number",
        "line 7, column 'after': waits for 'b', whose row is bad",
        "line 8, column 'after': waits for 'h', in a circle",
        "line 10, column 'pinned_to': unknown robot 'r02'",
        "unknown mission 'aa'; did you mean 'a'?",
        "line 11, column 'latest_start': '40' is 10 s before earliest_start",
        "--skip-bad-rows",
    ):
        assert part in error


def test_skipping_lists_each_row_and_keeps_the_rest(tmp_path):
    trace = trace_from(tmp_path, BAD, skip_bad_rows=True)
    kept = [(mission.id, mission.after, mission.pinned_to) for mission in trace.missions]
    assert kept == [("a", None, None), ("k", "a", "r01")]
    assert [line.split(",")[0] for line in trace.skipped] == [f"line {n}" for n in range(3, 12)]


def test_skipping_every_row_is_an_error(tmp_path):
    assert "1 bad row of 1" in refusal(trace_from, tmp_path, "origin\nmoon", skip_bad_rows=True)


def test_a_common_fault_does_not_hide_a_rare_one(tmp_path):
    error = refusal(trace_from, tmp_path, "origin\n" + "moon\n" * 2000 + "mars\n")
    assert "lines 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 and 1,990 more" in error
    assert "line 2002, column 'origin': unknown place 'mars'" in error


def test_many_bad_rows_are_told_by_their_faults(tmp_path):
    rows = "".join(f"moon{n % 2},urgnt\n" for n in range(22))
    error = refusal(trace_from, tmp_path, f"origin,priority\n{rows}")
    assert [error.count(name) for name in ("'moon0'", "'moon1'", "'urgnt'")] == [1, 1, 1]
    assert "lines 3, 5, 7, 9, 11, 13, 15, 17, 19, 21 and 1 more, column 'origin'" in error
    assert "no mission has" not in error


def test_a_mapping_reads_an_export(tmp_path):
    options = load_mapping(save(tmp_path, MAPPING, "mapping.toml"))
    trace = read_trace(save(tmp_path, EXPORT.encode("cp1252")), site_from(tmp_path), options)
    nine = unix("2026-03-14T09:00+01:00")
    assert trace.requests[0] == MissionRequest(
        id="14/03/2026-1",
        requested=nine - 1800,
        preferred_start=nine,
        origin="pharmacy",
        stops=("lab, east", "pharmacy"),
        family="medication",
        priority="urgent",
        service_s=210,
        c1=0.5,
    )
    assert (trace.missions[1].priority, trace.missions[1].service_s) == ("routine", 60)
    assert trace.actuals == {"14/03/2026-1": Actual(None, nine + 1200)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[colums]\norigin = "A"', "did you mean 'columns'?"),
        ('[columns]\norign = "A"', "unknown field 'orign'; did you mean 'origin'?"),
        ('[units]\nservice_s = "minuts"', "did you mean 'minutes'?"),
        ('[units]\ndue = "min"', "time_unit"),
        ('[events.columns]\norigin = "A"', "events.columns: unknown field"),
    ],
)
def test_a_bad_mapping_is_refused(tmp_path, text, message):
    assert message in refusal(load_mapping, save(tmp_path, text, "mapping.toml"))


def test_only_the_origin_is_required(tmp_path):
    trace = trace_from(tmp_path, "id,origin\n,dock\nrow-1,dock\n,dock")
    assert [mission.id for mission in trace.missions] == ["row-1+", "row-1", "row-3"]
    assert {request.requested for request in trace.requests} == {0}


def test_with_no_request_time_no_mission_is_late_by_construction(tmp_path):
    trace = trace_from(tmp_path, "origin,service_s,due\ndock,600,2026-03-14 09:00")
    assert trace.missions[0].requested == unix("2026-03-14T08:50+01:00")
    assert any("--notice" in note for note in trace.notes)


def test_a_mistyped_header_or_capability_is_pointed_out(tmp_path):
    notes = " ".join(trace_from(tmp_path, "origin,destinaton,capability\ndock,x,transprt").notes)
    assert "--column 'destination=destinaton'" in notes
    assert "did you mean 'transport'?" in notes


@pytest.mark.parametrize("zone", [None, "Europe/Paris"])
def test_a_written_trace_reads_back_the_same(tmp_path, zone):
    start = unix("2026-10-25T02:30+01:00") if zone else -5.0
    requests = [
        MissionRequest(id=name, requested=start + n / 4, origin="dock", stops=("lab, east", "dock"))
        for n, name in enumerate(["=1+1", "'=x", "@a", "-b", "-5", "'c", 'd"e', "007"])
    ]
    write_trace(tmp_path / "out.csv", requests, zone)
    assert read_trace(tmp_path / "out.csv", site_from(tmp_path)).requests == requests


def test_written_cells_cannot_be_formulas(tmp_path):
    write_csv(
        tmp_path / "out.csv", ["=h"], [["=1", "+1", "-1+1", "@a", " =1", "\tx", "-1.5", -2.0]]
    )
    with (tmp_path / "out.csv").open(newline="") as file:
        rows = list(csv.reader(file))
    assert rows == [["'=h"], ["'=1", "'+1", "'-1+1", "'@a", "' =1", "'\tx", "-1.5", "-2"]]


def test_times_are_written_to_the_millisecond():
    assert [format_time(at, None) for at in (100.0, 0.1236, -0.0001)] == ["100", "0.124", "0"]
    assert format_time(unix("2026-07-01T06:00Z"), "Europe/Paris") == "2026-07-01T08:00:00+02:00"
