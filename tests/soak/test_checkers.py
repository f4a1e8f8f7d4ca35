"""Each of the soak's checkers can fail."""

from collections import Counter
from dataclasses import replace

import pytest
from msgspec.structs import replace as changed

from common.files.site_file import load_site
from tests.soak.checkers import Evidence, Handling, Ride, Sighting, breaches
from tests.soak.run import CASE


def mission(status, name="m", family="medication", load=1):
    return [{"id": name, "status": status, "on_interrupt": "hold", "family": family, "load": load}]


def carried(*others, rides_s=10):
    """`m` goes on board, then each of the others; all come off."""
    missions = [
        *mission("done"),
        *(m for n, o in enumerate(others) for m in mission("cancelled", str(n), *o)),
    ]
    moves = ((0, True), (rides_s, False))
    return {
        "missions": missions,
        "handlings": [
            Handling(n + later_s, "r01", each["id"], on)
            for n, each in enumerate(missions)
            for later_s, on in moves
        ],
    }


def rides(*beginnings):
    return {"rides": [Ride("lift-b", at, at + 10) for at in beginnings]}


def events(*kinds, first=1):
    return [{"id": n, "kind": kind, "mission": "m"} for n, kind in enumerate(kinds, first)]


# Its lifts take two robots, and its robots three loads.
SITE = load_site(CASE / "site-building.toml")
APART = replace(
    SITE,
    families=SITE.families
    | {"specimen": changed(SITE.families["specimen"], apart_from=("medication",))},
)
MEDICATION, SPECIMEN, LINEN = ("medication", 1), ("specimen", 1), ("linen", None)
SOUND = Evidence(
    ["m"],
    Counter("m"),
    Counter(),
    Counter("m"),
    mission("done"),
    events("started", "done"),
    SITE,
    [],
    [],
    [Sighting(5, "r01", "m", "r01")],
    {},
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
        (rides(0, 5, 10), []),
        (rides(0, 5, 9), ["ways overfull"]),
        (carried(MEDICATION, SPECIMEN), []),
        (carried(MEDICATION, MEDICATION, MEDICATION), ["robots overloaded"]),
        (carried(LINEN), ["robots overloaded"]),
        (carried(LINEN, rides_s=0.5), []),
        (carried(LINEN) | {"settled_at": {"m": 0.5}}, []),
        (carried(SPECIMEN) | {"site": APART}, ["loads not kept apart"]),
        ({"sightings": [Sighting(5, "r01", "m", None)]}, ["loads not on record"]),
        ({"sightings": [Sighting(5, "r01", "m", "r02")]}, ["loads not on record"]),
        ({"sightings": [Sighting(5, "r01", "m", None)], "settled_at": {"m": 4}}, []),
        ({"handlings": [Handling(0, "r01", "m", True)]}, ["loads left on board"]),
    ],
)
def test_a_breach_is_named(change, expected):
    found = breaches(replace(SOUND, **change))
    assert [name for name, cases in found.items() if cases] == expected
