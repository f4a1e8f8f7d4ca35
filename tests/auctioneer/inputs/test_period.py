from math import inf

import pytest

from auctioneer.inputs.period import parse_period
from common.errors import FieldError
from tests.support.user_files import unix


def test_one_date_at_both_ends_is_that_whole_day_however_long():
    start, end = parse_period("2026-10-25", "2026-10-25", "Europe/Paris")
    assert (start, end - start) == (unix("2026-10-25T00:00+02:00"), 25 * 3600)


def test_a_time_is_taken_as_it_is_and_an_end_may_be_open():
    assert parse_period("", "2026-10-25 00:00", "UTC") == (-inf, unix("2026-10-25T00:00Z"))


@pytest.mark.parametrize("text", ["yesterday", "08:00", "2026", "1e300", "nan", "03/04/2026"])
def test_what_is_no_certain_date_is_refused(text):
    with pytest.raises(FieldError, match=r"^to: "):
        parse_period(None, text, "UTC")
