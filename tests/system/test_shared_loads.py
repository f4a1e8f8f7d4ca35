"""Real agents carry loads that share trips and a lift, through kills of either side."""

from collections import Counter

from tests.support.fleet import Fleet, until

SITE = """
[map]
places = [{ name = "pharmacy" }, { name = "down" }, { name = "up" }, { name = "ward" }]
links = [
  { from = "pharmacy", to = "down", length_m = 60 },
  { from = "down", to = "up", length_m = 0, delay_s = 60, name = "lift" },
  { from = "up", to = "ward", length_m = 60 },
]
shared = { lift = 1 }
[families.medication]
service_s = 20
drop_s = 20
load = 1
[[robots]]
id = "r1"
place = "pharmacy"
capacity = 3
[[robots]]
id = "r2"
place = "pharmacy"
capacity = 3
"""


def test_each_load_is_picked_up_once_and_handed_over_once(tmp_path):
    names = [f"m{number}" for number in range(9)]
    with Fleet(tmp_path, SITE) as fleet:
        daemon = fleet.daemon(speed=40)
        agents = dict(zip(("r1", "r2"), fleet.join(daemon, "r1", "r2"), strict=True))
        for name in names:
            daemon.submit(name, family="medication")

        def sharing():
            return next((r for r, each in daemon.robots().items() if len(each["loads"]) > 1), None)

        robot = until(sharing)
        agents[robot].stop()
        fleet.agent(robot, daemon.bind)
        until(lambda: any(way["holders"] for way in daemon.get("/v1/ways")["ways"]))
        daemon.stop()
        daemon = fleet.daemon(speed=40, bind=daemon.bind)
        until(lambda: set(daemon.statuses().values()) == {"done"})
        for name in names:
            stops = [event["text"] for event in daemon.story(name) if event["kind"] == "served"]
            assert stops == ["loaded at pharmacy", "unloaded at ward"]
        assert fleet.starts() == Counter(names)
