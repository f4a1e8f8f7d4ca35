from collections import Counter

from auctioneer.analysis.studies.fleets import Fleets
from tests.support.corridor import corridor, mission, robot

SITE = corridor(
    robot("t1", capabilities=("carry",)),
    robot("t2", "f", capabilities=("carry",)),
    robot("mop", capabilities=("clean",)),
    robot("spare", capabilities=("talk",)),
)
DEMAND = [
    mission(SITE, "loads", "a", capability="carry", service_s=900),
    mission(SITE, "floor", "a", capability="clean", service_s=100),
]


def test_every_kind_of_work_is_covered_before_any_gets_a_second_robot():
    fleets = Fleets(SITE, DEMAND, dated=False)
    assert (fleets.least, fleets.models(3)) == (2, ["t1", "mop", "t2"])


def test_the_fleet_of_the_sites_size_is_the_sites():
    assert list(Fleets(SITE, DEMAND, dated=False).site(4).robots.items()) == list(
        SITE.robots.items()
    )


def test_copies_follow_the_work_and_are_spread_over_equal_robots():
    models = Counter(Fleets(SITE, DEMAND, dated=False).models(21))
    assert models == {"t1": 9, "t2": 9, "mop": 2, "spare": 1}


def test_one_robot_alone_can_be_multiplied():
    fleets = Fleets(SITE, DEMAND, dated=False, copied="mop")
    assert fleets.least == 4
    assert list(fleets.site(6).robots) == [*SITE.robots, "mop+1", "mop+2"]


def test_a_copy_never_takes_another_robots_name():
    fleets = Fleets(corridor(robot("r"), robot("r+1")), DEMAND, dated=False, copied="r")
    assert list(fleets.site(3).robots) == ["r", "r+1", "r+2"]
