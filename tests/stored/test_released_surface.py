"""Every public name of the first release is still there. The release wrote the sample."""

import json
from pathlib import Path

import pytest

from tests.stored.surface import PARTS, REQUIRED

SAMPLE = json.loads((Path(__file__).with_name("v1") / "surface.json").read_text())


def is_newly_demanded(name, released):
    """A field that is required within a new, optional one asks nothing of an old caller."""
    parent = name.rpartition(".")[0]
    return name.endswith(REQUIRED) and name not in released and parent in ("", *released)


@pytest.mark.parametrize("part", SAMPLE)
def test_nothing_is_gone_reordered_or_newly_required(part, tmp_path):
    today, faults = PARTS[part](tmp_path), []
    assert SAMPLE[part].keys() <= today.keys()
    for owner, listed in SAMPLE[part].items():
        released, present = listed.split("|") if listed else [], today[owner]
        gone = {name for name in released if not name.endswith(REQUIRED)} - {*present}
        faults += [(owner, "lacks", name) for name in sorted(gone)]
        faults += [(owner, "demands", n) for n in present if is_newly_demanded(n, released)]
        if owner.endswith(".csv") and present[: len(released)] != released:
            faults.append((owner, "has moved its columns", present))
    assert faults == []
