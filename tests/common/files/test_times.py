import pytest

from common.files.times import parse_time
from tests.support.user_files import refusal, unix

PARIS = "Europe/Paris"


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-14T19:40:00",
        "2026-03-14 18:40Z",
        "2026-03-14T13:40:00.000-05:00",
        "2026-03-14 18:40:00 UTC",
        "2026-03-14 19:40:00 +0100",
        "2026-03-14 19:40 CET",
        "20260314T194000",
        "2026/3/14 19:40",
        "14/03/2026 19h40",
        "14/03/2026 à 19 h 40",
        "14.03.26, 19.40 Uhr",
        "3/14/2026 7:40 PM",
        "3/14/2026 7:40:00\u202fp.m.",
        "Sat, 14 Mar 2026 18:40:00 GMT",
        "March 14th, 2026 at 7:40pm",
        "14-MAR-26 19:40",
        "samedi 14 mars 2026 19:40",
        "14. März 2026 19:40",
        "2026年3月14日 19:40",
    ],
)
def test_one_moment_in_many_spellings(text):
    assert parse_time(text, PARIS) == unix("2026-03-14T19:40+01:00")


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("90.5", 90.5), ("07h40", 27600), ("7h", 25200), ("12:05 AM", 300), ("12 pm", 43200)],
)
def test_seconds_and_clock_times(text, seconds):
    assert parse_time(text) == seconds


def test_a_clock_time_is_the_next_one_unless_it_has_just_passed():
    now = unix("2026-03-28T23:00+01:00")
    assert parse_time("22:30", PARIS, now=now) == now - 1800
    assert parse_time("08:00", PARIS, now=now) == unix("2026-03-29T08:00+02:00")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("03/04/2026 10:00", "day or month first"),
        ("2026-03-29 02:30", "does not exist in Europe/Paris"),
        ("2026-10-25 02:30", "comes twice"),
        ("2026-03-14 10:00 EST", "not on EST"),
        ("1773513600000", "too large"),
        *(
            (text, "not a valid time")
            for text in ("", "nan", "soon", "25:00", "10:61", "13:00 PM", "2026-02-30", "14 March")
        ),
        ("1 Jan 99999999999999999999", "not a valid time"),
        ("0001-01-01T00:00:00", "not a valid time"),
    ],
)
def test_nothing_is_guessed(text, message):
    assert message in refusal(parse_time, text, PARIS)
