from random import Random

import pytest

from tests.support.user_files import refusal, trace_from, unix

HOUR = 3600


def log(*times, header="requested"):
    return f"origin;{header}\n" + "".join(f"dock;{at}\n" for at in times)


def requested(folder, *times, header="requested", **options):
    trace = trace_from(folder, log(*times, header=header), **options)
    return [mission.requested for mission in trace.missions]


@pytest.mark.parametrize(
    ("times", "options", "day"),
    [
        (["03/04/2026 08:00", "13/04/2026 08:00"], {}, "04-03"),
        (["05/04/2026 08:00", "05/13/2026 08:00"], {}, "05-04"),
        (["05/04/26 8:00 AM"], {"date_order": "mdy"}, "05-04"),
        (["26/04/05 08:00"], {"date_order": "ymd"}, "04-05"),
        (["05.04.2026 08h00"], {}, "04-05"),
        (["46117,3333333"], {}, "04-05"),
        (["20260405080000"], {}, "04-05"),
        (["1775368800000"], {"time_unit": "unix_ms"}, "04-05"),
        (["08:00"], {"date": "2026-04-05"}, "04-05"),
    ],
)
def test_dates(tmp_path, times, options, day):
    assert requested(tmp_path, *times, **options)[0] == unix(f"2026-{day}T08:00+02:00")


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (["03/04/2026 08:00", "04/04/2026 08:00"], "line 2: '03/04/2026' is ambiguous"),
        (["03/04/2026 08:00"], "--date-order dmy"),
        (["13/04/2026", "14/04/2026", "04/15/2026"], "line 4, column 'requested': '04/15/2026'"),
        (["10", "20", "2026-04-05 08:00"], "as the other times are plain seconds"),
        (["2026-04-05 08:00", "2026-04-05 09:00", "20"], "as the other times are date-times"),
        (["2026-04-05 08:00", "09:00"], "no date"),
        (["2026-03-29 02:30"], "does not exist in Europe/Paris"),
        (["1775368800000"], "--time-unit unix_ms"),
    ],
)
def test_unclear_times_are_refused(tmp_path, times, message):
    assert message in refusal(requested, tmp_path, *times)


@pytest.mark.parametrize(
    ("times", "options", "hours"),
    [
        (["07h30", "9:00 PM"], {}, [7.5, 21]),
        (["22:00", "23:30", "00:30", "05:00"], {}, [22, 23.5, 24.5, 29]),
        (["05:00", "00:30", "23:30", "22:00"], {}, [29, 24.5, 23.5, 22]),
        (["23:30", "00:00", "23:45", "00:30"], {}, [23.5, 24, 23.75, 24.5]),
        (["22:00", "02:00", "23:00", "01:00"], {}, [22, 26, 23, 25]),
        (["00:30", "01:00", "02:00", "22:00", "23:00"], {}, [24.5, 25, 26, 22, 23]),
        (["17:00", "08:00"], {}, [17, 8]),
        (["08:00", "12:00", "16:00", "20:00"] * 2, {}, [8, 12, 16, 20, 32, 36, 40, 44]),
        (["05:00", "07:00"], {"day_starts": "06:00"}, [29, 7]),
        (["0730", "1500"], {}, [7.5, 15]),
        (["730", "15.30"], {"time_unit": "clock"}, [7.5, 15.5]),
        (["90", "30"], {"time_unit": "min"}, [1.5, 0.5]),
        (["46800", "50400"], {}, [13, 14]),
    ],
)
def test_times_without_dates(tmp_path, times, options, hours):
    assert requested(tmp_path, *times, **options) == [hour * HOUR for hour in hours]


@pytest.mark.parametrize(("first", "last"), [(0, 24), (7, 19), (21, 30)])
@pytest.mark.parametrize("seed", range(3))
def test_shuffled_clock_times_stay_in_their_shift(tmp_path, first, last, seed):
    minutes = Random(seed).sample(range(first * 60, last * 60), 40)
    clocks = [f"{minute // 60 % 24}:{minute % 60:02}" for minute in minutes]
    assert requested(tmp_path, *clocks) == [minute * 60 for minute in minutes]


def test_a_due_time_wraps_unless_it_has_only_just_passed(tmp_path):
    trace = trace_from(tmp_path, log("23:00;22:30", "23:30;03:30", header="requested;due"))
    assert [mission.due / HOUR for mission in trace.missions] == [22.5, 27.5]
    assert not trace.dated
    assert any("next day (1 row, from line 3)" in note for note in trace.notes)


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("date;requested;due", {}),
        ("Requested date;Requested time;due", {}),
        ("Jour;Appel;Limite", {"requested": ("Jour", "Appel"), "due": "Jour+Limite"}),
    ],
)
def test_a_date_column_serves_times_past_midnight_and_a_clock_change(tmp_path, header, columns):
    text = log("28/03/2026;23h30;03h30", header=header)
    (mission,) = trace_from(tmp_path, text, columns=columns).missions
    assert mission.requested == unix("2026-03-28T23:30+01:00")
    assert mission.due - mission.requested == 3 * HOUR


@pytest.mark.parametrize("direction", [1, -1])
def test_the_order_of_rows_tells_the_repeated_hour(tmp_path, direction):
    clocks = ["01:50", "02:20", "02:50", "02:20", "02:50", "03:20"][::direction]
    times = requested(tmp_path, *(f"2026-10-25 {clock}" for clock in clocks))
    first = unix("2026-10-25T01:50+02:00")
    assert times[::direction] == [first + 1800 * step for step in range(6)]


def test_a_due_time_in_the_repeated_hour_follows_its_request(tmp_path):
    trace = trace_from(tmp_path, log("2026-10-25 02:50;2026-10-25 02:10", header="requested;due"))
    assert trace.missions[0].due - trace.missions[0].requested == 1200
    assert any("comes twice" in note for note in trace.notes)
