import dataclasses
from math import inf, nan

import pytest

from common.errors import FieldError
from common.model.request import MissionRequest, resolve
from common.model.site import Family
from tests.support.corridor import corridor, mission

MEDICATION = Family(capability="transport", service_s=60, penalties=(1, 2, 3, 4), end_slack_s=30)
SITE = dataclasses.replace(corridor(), families={"medication": MEDICATION})


def test_only_the_origin_is_needed():
    made = mission(SITE, "m", "b", requested=50)
    assert (made.destination, made.release, made.weight, made.capability) == ("b", 50, 1, None)


def test_the_family_gives_defaults_and_the_priority_weighs_the_rates():
    made = mission(SITE, "m", "a", "c", family="medication", priority="urgent", c2=7)
    assert (made.capability, made.service_s) == ("transport", 60)
    assert made.rates == (5, 35, 15, 20)
    assert made.due == 60 + 200 + 30


def test_a_given_zero_overrides_the_family():
    assert mission(SITE, "m", "a", family="medication", service_s=0).service_s == 0


def test_stops_count_in_the_nominal_duration():
    assert mission(SITE, "m", "a", "b", stops=("d",)).due == 500


def test_a_mission_never_starts_before_its_request():
    assert mission(SITE, "m", "a", requested=90, earliest_start=10).release == 90


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"origin": "iland"}, "origin: unknown place 'iland'; did you mean 'island'"),
        ({"stops": ("z",)}, "stops: unknown place 'z'"),
        ({"stops": ("a",) * 51}, "the limit is 50"),
        ({"family": "Medicaton"}, "did you mean 'medication'"),
        ({"priority": "now"}, "priority: unknown priority 'now'; use one of urgent"),
        ({"service_s": -1}, "service_s: -1 must be from 0"),
        ({"c1": nan}, "c1: nan"),
        ({"due": inf}, "due: inf is not a time"),
        ({"due": 1.8e12}, "is not a time in seconds"),
        ({"id": " "}, "id: must have 1 to 200 characters"),
        ({"id": "a\nb"}, "control character"),
        ({"after": "m"}, "cannot wait for itself"),
    ],
)
def test_a_bad_request_names_its_field(fields, message):
    with pytest.raises(FieldError, match=message):
        resolve(MissionRequest(**{"id": "m", "origin": "a"} | fields), SITE, 0)
