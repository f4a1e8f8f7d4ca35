"""The whole chain: daemon, agents, broker, and vehicles that we did not write."""

from common.files.site_file import load_site
from tests.support.fleet import site_text, until
from tests.support.vda5050 import Yard, needs_peer


def test_two_vehicles_complete_ten_missions(fleet):
    needs_peer()
    fleet.site.write_text(
        site_text(robots=2).replace('place = "dock"', 'place = "dock"\nspeed_empty = 2')
    )
    yard, daemon = fleet.enter_context(Yard(fleet.folder)), fleet.daemon(speed=20)
    for robot in ("r1", "r2"):
        yard.vehicle(robot, load_site(fleet.site).map.place("dock"))
        fleet.agent(robot, daemon.bind, *yard.driver_options())
    until(lambda: all(r["online"] and not r["fault"] for r in daemon.robots().values()))
    for number in range(10):
        daemon.submit(f"m{number}", *[("pharmacy", "ward"), ("ward", "dock")][number % 2])
    until(lambda: set(daemon.statuses().values()) == {"done"})
    until(lambda: len(yard.tap.finished("drop")) == 10)
    assert len(yard.tap.finished("pick")) == 10
    assert {each["robot"] for each in daemon.get("/v1/missions")["missions"]} == {"r1", "r2"}
