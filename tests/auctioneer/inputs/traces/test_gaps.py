import openpyxl

from auctioneer.inputs.traces.missions import read_trace
from auctioneer.inputs.traces.options import TraceOptions
from tests.support.corridor import corridor


def test_a_log_with_no_destinations_or_no_slack_is_remarked_on(tmp_path):
    trace = tmp_path / "log.csv"
    trace.write_text("id,requested,origin,Drop off\nm1,0,a,b\n")
    notes = " ".join(read_trace(trace, corridor()).notes)
    assert "no mission has a destination" in notes
    assert "any wait at all makes it late" in notes
    trace.write_text("id,requested,origin,destination,due\nm1,0,a,b,500\n")
    assert read_trace(trace, corridor(), TraceOptions(time_unit="s")).notes == []


def test_a_merged_date_holds_for_each_of_its_rows(tmp_path):
    book = openpyxl.Workbook()
    for row in (["date", "time", "origin"], ["2026-03-02", "08:00", "a"], [None, "09:00", "b"]):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.save(tmp_path / "log.xlsx")
    first, second = read_trace(tmp_path / "log.xlsx", corridor()).missions
    assert (first.requested, second.requested) == (1772438400, 1772442000)
