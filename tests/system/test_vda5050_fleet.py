"""The whole chain: daemon, agents, broker, and vehicles that we did not write."""

from collections import Counter

from common.files.site_file import load_site
from tests.support.fleet import until
from tests.support.vda5050 import Yard, needs_peer

CORRIDOR = """
[map]
places = [
  { name = "west-0", x = -4, y = -3 }, { name = "west-1", x = -4, y = 3 },
  { name = "west", x = 0, y = 0 },
  { name = "middle", x = 5, y = 0, inside = "corridor" },
  { name = "east-0", x = 14, y = -3 }, { name = "east-1", x = 14, y = 3 },
  { name = "east", x = 10, y = 0 },
]
links = [
  { from = "west-0", to = "west" }, { from = "west-1", to = "west" },
  { from = "west", to = "middle" }, { from = "middle", to = "east" },
  { from = "east-0", to = "east" }, { from = "east-1", to = "east" },
]
shared = { corridor = 1 }
"""


def test_three_vehicles_never_meet_in_a_single_lane(fleet):
    needs_peer()
    starts = {"r1": "west-0", "r2": "east-0", "r3": "west-1"}
    entries = (
        f'[[robots]]\nid = "{r}"\nplace = "{p}"\nspeed_empty = 2\n' for r, p in starts.items()
    )
    fleet.site.write_text(CORRIDOR + "".join(entries))
    yard, daemon = fleet.enter_context(Yard(fleet.folder)), fleet.daemon(speed=10)
    for robot, place in starts.items():
        yard.vehicle(robot, load_site(fleet.site).map.place(place), timeLapse=10, reportMs=40)
        fleet.agent(robot, daemon.bind, *yard.driver_options("notice_s = 0.2"))
    until(lambda: all(r["online"] and not r["fault"] for r in daemon.robots().values()))
    for number in range(20):
        ends = [f"west-{number // 2 % 2}", f"east-{number // 4 % 2}"]
        daemon.submit(f"m{number}", *(ends[::-1] if number % 2 else ends))
    until(lambda: set(daemon.statuses().values()) == {"done"}, every_s=0.2)
    until(lambda: len(yard.tap.finished("drop")) == 20)

    inside, crossings = set(), Counter()
    for state in yard.tap.on("state"):
        robot = state["serialNumber"]
        # Beyond the 0.5 m within which a vehicle counts as on a node.
        if not 0.5 < state["agvPosition"]["x"] < 9.5:
            inside.discard(robot)
        elif robot not in inside:
            assert not inside, f"{robot} has joined {inside} in the corridor"
            inside.add(robot)
            crossings[robot] += 1
    assert crossings.keys() == starts.keys()
    assert crossings.total() >= 20
    assert len(yard.tap.finished("pick")) == 20
    assert any(order["orderUpdateId"] for order in yard.tap.on("order"))
