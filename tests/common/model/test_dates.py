import pytest
from hypothesis import given
from hypothesis import strategies as st

from common.errors import FieldError
from common.model.dates import DATE_FIELDS, derive_dates
from common.model.site import Family

FAMILY = Family(early_s=300, start_grace_s=600, end_slack_s=120, end_grace_s=200)
NOMINAL_S = 700
DATES = dict(zip(DATE_FIELDS, (700, 1000, 1600, 1820, 2020), strict=True))


@pytest.mark.parametrize("name", DATE_FIELDS)
def test_any_one_date_gives_the_other_four(name):
    assert derive_dates({name: DATES[name]}, FAMILY, NOMINAL_S, 0)._asdict() == DATES


def test_with_no_date_the_earliest_start_is_the_request():
    assert derive_dates({}, FAMILY, NOMINAL_S, 700)._asdict() == DATES


def test_a_short_mission_is_not_due_before_its_latest_start():
    dates = derive_dates({"preferred_start": 1000}, FAMILY, 10, 0)
    assert dates.due == dates.latest_start == 1600


def test_a_derived_date_is_clamped_between_the_given_ones():
    dates = derive_dates({"earliest_start": 0, "latest_start": 100}, FAMILY, NOMINAL_S, 0)
    assert dates.preferred_start == 100


def test_a_given_latest_start_may_follow_the_due_date():
    dates = derive_dates({"latest_start": 900, "due": 500}, FAMILY, NOMINAL_S, 0)
    assert (dates.latest_start, dates.due) == (900, 500)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("earliest_start", "preferred_start"),
        ("earliest_start", "latest_start"),
        ("preferred_start", "latest_start"),
        ("due", "latest_end"),
    ],
)
def test_dates_out_of_order_are_refused(first, second):
    with pytest.raises(FieldError, match=f"{second}: is 5 s before {first}"):
        derive_dates({first: 10, second: 5}, FAMILY, NOMINAL_S, 0)


@given(
    st.lists(st.integers(0, 3000), min_size=5, max_size=5), st.sets(st.sampled_from(DATE_FIELDS))
)
def test_given_dates_stand_and_the_others_keep_the_order(moments, names):
    given_dates = {n: at for n, at in zip(DATE_FIELDS, sorted(moments), strict=True) if n in names}
    dates = derive_dates(given_dates, FAMILY, NOMINAL_S, 0)
    assert given_dates.items() <= dates._asdict().items()
    assert list(dates) == sorted(dates)
