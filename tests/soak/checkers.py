"""The guarantees, from what people were told, what the robots logged and what was stored."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

FINAL = ("done", "cancelled", "rejected")


@dataclass
class Evidence:
    acknowledged: list
    # How often a robot began each mission, and how many more times an operator allowed.
    starts: Counter
    retries: Counter
    deliveries: Counter
    missions: list
    events: list


def breaches(seen):
    """For each guarantee, the missions or events that break it."""
    statuses = {mission["id"]: mission["status"] for mission in seen.missions}
    held = [mission["id"] for mission in seen.missions if mission["on_interrupt"] == "hold"]
    granted = Counter(event["mission"] for event in seen.events if event["kind"] == "started")
    # After such a retry the robot goes on with the load that it has, so no other may be loaded.
    sent_on = Counter(
        first["mission"]
        for first, second in pairwise(seen.events)
        if (first["kind"], second["kind"]) == ("settled", "resumed")
    )
    again = seen.retries - sent_on
    return {
        "missions lost": [name for name in seen.acknowledged if name not in statuses],
        "missions that never ended": [name for name in statuses if statuses[name] not in FINAL],
        "loads handled twice": [
            n for n in held if max(seen.starts[n], seen.deliveries[n]) > 1 + again[n]
        ],
        "starts with no grant": [name for name in seen.starts if seen.starts[name] > granted[name]],
        "done, but by nobody": [
            name for name in statuses if statuses[name] == "done" and not seen.deliveries[name]
        ],
        "endings undone": list(_undone(seen.events, statuses)),
        "gaps in the events": [n for n, event in enumerate(seen.events, 1) if event["id"] != n][:1],
    }


def _undone(events, statuses):
    for event in events:
        change = event["kind"], statuses.get(event["mission"])
        if change[0] in FINAL and change[0] != change[1] and change != ("cancelled", "done"):
            yield event["mission"]
