"""Each of the soak's checkers can fail."""

from collections import Counter
from dataclasses import replace

import pytest

from tests.soak.checkers import Evidence, breaches


def mission(status):
    return [{"id": "m", "status": status, "on_interrupt": "hold"}]


def events(*kinds, first=1):
    return [{"id": n, "kind": kind, "mission": "m"} for n, kind in enumerate(kinds, first)]


SOUND = Evidence(
    ["m"], Counter("m"), Counter(), Counter("m"), mission("done"), events("started", "done")
)
TWICE = {"starts": Counter("mm"), "events": events("started", "started", "done")}
SENT_ON = {"retries": Counter("m"), "events": events("started", "settled", "resumed", "started")}


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, []),
        (TWICE | {"retries": Counter("m")}, []),
        ({"deliveries": Counter("mm")}, ["loads handled twice"]),
        (TWICE | SENT_ON, ["loads handled twice"]),
        (TWICE, ["loads handled twice"]),
        ({"acknowledged": ["m", "other"]}, ["missions lost"]),
        ({"missions": mission("running")}, ["missions that never ended", "endings undone"]),
        ({"events": events("done")}, ["starts with no grant"]),
        ({"deliveries": Counter()}, ["done, but by nobody"]),
        ({"events": events("started", "done", first=2)}, ["gaps in the events"]),
    ],
)
def test_a_breach_is_named(change, expected):
    found = breaches(replace(SOUND, **change))
    assert [name for name, cases in found.items() if cases] == expected
