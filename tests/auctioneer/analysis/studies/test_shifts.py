import pytest

import auctioneer
from common.files.shift_text import parse_shift
from tests.support.user_files import refusal, save, site_from

MAP = """\
timezone = "Europe/Paris"
[map]
places = [{name="store",x=0,y=0},{name="ward",x=600,y=0}]
[families.meal]
end_slack_s = 700
"""
CREW = """
[[robots]]
id = "day"
place = "store"
shifts = ["06:00-14:00", "14:00-22:00"]
[[robots]]
id = "night"
place = "store"
shifts = "Sat 22h00-06h00"
"""


def trace_of(folder, site, *times):
    rows = "".join(f"m{n},{at},store,ward,meal\n" for n, at in enumerate(times))
    return auctioneer.load_trace(
        save(folder, f"id,requested,origin,destination,family\n{rows}"), site
    )


@pytest.mark.parametrize(
    ("text", "hours", "days"),
    [
        ("7-15", (7, 15), range(7)),
        ("Fri - Mon 10:30 PM to 6 am", (22.5, 30), (4, 5, 6, 0)),
        ("sat, sunday 0800\u20131200", (8, 12), (5, 6)),
        ("00:00-24:00", (0, 24), range(7)),
    ],
)
def test_shifts_as_people_write_them(text, hours, days):
    assert parse_shift(text) == (hours[0] * 3600, hours[1] * 3600, set(days))


def test_robots_work_their_shifts_by_the_sites_clocks(tmp_path):
    """The clocks go forward in the night to Sunday 29 March."""
    site = site_from(tmp_path, MAP + CREW)
    times = ["28T13:55", "28T23:00", "29T05:30", "29T06:30", "29T23:00"]
    rows = auctioneer.replay(site, trace_of(tmp_path, site, *(f"2026-03-{t}" for t in times)))
    assert [row["robot"] for row in rows] == ["day", "night", "night", "day", "day"]
    assert f"{rows[-1]['start']:%d %H}" == "30 06"


def test_size_adds_robots_to_the_shift_that_needs_them(tmp_path):
    site = site_from(tmp_path, MAP + CREW.replace("Sat ", ""))
    trace = trace_of(tmp_path, site, "09:00", *["23:00"] * 3)
    sizing = auctioneer.size(site, trace, runs=0).summary
    assert sizing["fleet"] == {"day": 1, "night": 3}
    need = [(h["hour"], h["missions"], h["busy_most"], h["on_shift"]) for h in sizing["hours"]]
    assert need == [(9, 1, 1, 1), (23, 3, 3, 3)]


def test_a_table_gives_the_same_fleet_as_entries(tmp_path):
    rows = "day;;06:00;14:00;\nDay;;14:00;22:00;\nnight;Sat;22:00;06:00;\nspare;;;;2"
    save(tmp_path, f"Rota\nName;Days;Start;End;Count\n{rows}", "staff.csv")
    table = site_from(tmp_path, MAP + '[[robots]]\ntable = "staff.csv"\nplace = "store"')
    spares = '[[robots]]\nid = "spare"\nplace = "store"\ncount = 2'
    entries = site_from(tmp_path, MAP + CREW + spares)
    assert (table.robots, table.shifts) == (entries.robots, entries.shifts)
    assert list(table.robots) == ["day", "night", "spare-1", "spare-2"]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("id,place,shift\na,store,mornings", "line 2: 'mornings' is not a shift"),
        ("id,place\na,store\na,ward", "line 3: 'a' has other values further up"),
        ("id,place,speed_empty\na,store,0", "speed_empty"),
        ("id,place,count\na,store,9000\nb,store,9000", "the limit is 10,000"),
        ("id,place\na,stor", "did you mean 'store'"),
        ("id\na", "`place` may stand beside `table`"),
    ],
)
def test_a_bad_table_of_robots_is_refused(tmp_path, rows, cause):
    save(tmp_path, rows, "staff.csv")
    assert cause in refusal(site_from, tmp_path, f'robots = "staff.csv"\n{MAP}')
