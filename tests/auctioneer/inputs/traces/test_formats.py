"""A file as people save it gives the same missions as a clean one."""

import io
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from auctioneer.inputs.traces.missions import read_trace
from common.errors import InputError
from common.model.request import MissionRequest
from tests.support.user_files import refusal, save, site_from, trace_from, unix

CLEAN = """\
id,requested,priority,origin,destination,service_s
m1,2026-03-14T07:40:00,urgent,pharmacy,Pédiatrie,1200.5
m2,2026-03-14T19:05:00,,Pédiatrie,,90
"""
FIRST, SECOND = unix("2026-03-14T07:40+01:00"), unix("2026-03-14T19:05+01:00")
REQUESTS = [
    MissionRequest(
        id="m1",
        requested=FIRST,
        priority="urgent",
        origin="pharmacy",
        destination="Pédiatrie",
        service_s=1200.5,
    ),
    MissionRequest(id="m2", requested=SECOND, origin="Pédiatrie", service_s=90),
]
SEMICOLONS = CLEAN.replace(",", ";")
JSON = """\
{"id": "m1", "requested": "2026-03-14T06:40:00Z", "priority": "urgent", "origin": "pharmacy", \
"destination": "Pédiatrie", "service_s": 1200.5, "by": {"name": "x"}}

{"ID": "m2", "requested": "2026-03-14T19:05", "priority": null, "origin": "P\\u00e9diatrie", \
"service_s": "90"}
"""
SAVED = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "code page": CLEAN.encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "decimal comma": SEMICOLONS.replace("1200.5", "1\u00a0200,5"),
    "thousands": CLEAN.replace("1200.5", '"1,200.5"'),
    "title": "Export; by ward, March\nPrinted:;today\n;;;\n" + SEMICOLONS + ";;;;;\n\n",
    "separator line": "sep=;\n" + SEMICOLONS,
    "case and spaces": CLEAN.upper().replace(",", " , ").replace("M1", "m1").replace("M2", "m2"),
    "header in words": CLEAN.replace("service_s", "Service (s)"),
    "page break": CLEAN.replace("m2", CLEAN.splitlines()[0] + "\nm2"),
    "extra column": CLEAN.replace("id,", "note,id,").replace("\nm", '\n"two\nlines",m'),
    "nulls": CLEAN.replace(",,", ",NULL,"),
    "durations": CLEAN.replace("1200.5", "0:20:00.5").replace(",90", ",1.5 min"),
    "accent apart": CLEAN.replace("é", "e\u0301"),
    "json lines": JSON,
    "json list": "[\n" + JSON.replace("}\n\n", "},\n").replace(", ", ",\n  ") + "]",
}


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize("form", SAVED)
def test_the_same_requests(tmp_path, form):
    trace = trace_from(tmp_path, SAVED[form])
    assert trace.requests == REQUESTS
    assert trace.dated


def test_a_clean_file_needs_no_note(tmp_path):
    assert (
        trace_from(tmp_path, "id,requested,family,origin\nm1,0,medication,pharmacy\n").notes == []
    )


@pytest.mark.parametrize(("place", "page"), [("Łóżka", "cp1250"), ("Аптека", "cp1251")])
def test_the_sites_names_tell_the_code_page(tmp_path, place, page):
    trace = trace_from(tmp_path, f"requested,origin\n0,{place}".encode(page))
    assert trace.missions[0].origin == place
    assert any(page in note for note in trace.notes)


def test_a_workbook_with_a_cover_sheet_and_typed_cells(tmp_path):
    rows = [
        ["Porter log"],
        [],
        [None, "ID", "Date", "Time", "Priority", "Origin", "Destination", "service_s"],
        [None, "m1", date(2026, 3, 14), time(7, 40), "Urgent", "pharmacy", "Pédiatrie", 1200.5],
        [None, "m2", datetime(2026, 3, 14), "7:05 PM", None, "Pédiatrie", None, timedelta(0, 90)],
    ]
    trace = trace_from(tmp_path, workbook(Cover=[["Read me"]], March=rows))
    assert trace.requests == REQUESTS
    assert any("read the sheet 'March'" in note for note in trace.notes)


def test_a_sheet_can_be_named(tmp_path):
    book = workbook(March=[["origin"], ["dock"]], April=[["origin"], ["pharmacy"]])
    assert trace_from(tmp_path, book, sheet="april").missions[0].origin == "pharmacy"
    assert "did you mean 'April'?" in refusal(trace_from, tmp_path, book, sheet="Avril")


@pytest.mark.parametrize(
    ("content", "options", "service_s"),
    [
        ("origin,service_s\ndock,1.234", {}, 1.234),
        ("origin;service_s\ndock;1,234\ndock;2,5", {}, 1.234),
        ("origin;service_s\ndock;1.234\ndock;2,5", {}, 1234),
        ("origin;service_s\ndock;1,234", {"decimal": "point"}, 1234),
        ('{"origin": "dock", "service_s": 1.234}', {"decimal": "comma"}, 1.234),
    ],
)
def test_the_whole_file_settles_the_decimal_mark(tmp_path, content, options, service_s):
    assert trace_from(tmp_path, content, **options).missions[0].service_s == service_s


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("id,origin\n", "has no missions"),
        ("id,place\n1,dock", "name it with --column origin=HEADER"),
        ("ORIGIN,Origin \ndock,pharmacy", "both named"),
        ("origin;service_s\ndock;1,234", "--decimal point"),
        ("origin,service_s\ndock,1:30", "hours and minutes, or minutes and seconds"),
        ("origin,service_s\ndock,1,5", "'5' lies beyond the last column"),
        ('origin,note\ndock,"open\ndock,x', "line 2: a quote is opened and never closed"),
        ('id,origin,note\n1,dock,"a\n2,dock,b\n3,dock,c"', "line 2: a quoted value runs on"),
        ('{"origin": "dock"}\n{"origin": \n{"origin": "dock"}', "1 bad row of 3\n  line 2"),
        ('{"origin": "dock", "origin": "pharmacy"}', "comes twice"),
        ('{"a":' * 5000, "not valid JSON"),
        (b"PK\x03\x04 cut short", "not a sound xlsx"),
        (b"\xd0\xcf\x11\xe0", "save it as CSV or xlsx"),
        (workbook(A=[["origin", "service_s"], ["dock", "=1+1"]]), "#UNCALCULATED"),
        ("," * 6000 + "origin\n", "over the limit"),
    ],
    # An archive holds the time at which it was made, which workers would disagree on.
    ids=lambda value: "bytes" if isinstance(value, bytes) else repr(value[:24]),
)
def test_a_file_that_cannot_be_trusted_is_refused(tmp_path, content, message):
    error = refusal(trace_from, tmp_path, content)
    assert "trace.csv" in error
    assert message in error


@pytest.fixture(scope="module")
def folder_and_site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("damaged")
    return folder, site_from(folder)


@settings(max_examples=300)
@given(form=st.sampled_from(sorted(SAVED)), at=st.integers(0, 300), junk=st.binary(max_size=4))
def test_damage_gives_missions_or_a_message(folder_and_site, form, at, junk):
    folder, site = folder_and_site
    data = SAVED[form] if isinstance(SAVED[form], bytes) else SAVED[form].encode()
    try:
        trace = read_trace(save(folder, data[:at] + junk + data[at + 1 :]), site)
    except InputError as error:
        assert "trace.csv" in str(error)
    else:
        assert all(mission.origin in site.map.index for mission in trace.missions)
