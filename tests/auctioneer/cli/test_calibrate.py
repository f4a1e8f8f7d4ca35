import csv
import random
from contextlib import closing

import pytest

import auctioneer as package
from auctioneer.core.records import Changes, MissionRecord
from auctioneer.server.store import schema
from auctioneer.server.store.database import open_database
from auctioneer.server.store.writer import take_lead
from common.files.site_file import load_site
from tests.support.records import record
from tests.support.user_files import save
from tests.support.ward import auctioneer, json_of

SITE = """\
# Drawn from the plans.
[map]
places = [
  {{ name = "store", x = 0, y = 0, floor = 0 }},
  {{ name = "lab", x = 90, y = 0, floor = 0 }},
  {{ name = "far", x = 260, y = 0, floor = 0 }},
  {{ name = "hall", x = 0, y = 0, floor = 1 }},
  {{ name = "ward", x = 140, y = 0, floor = 1 }},
]
links = [
  {{ from = "store", to = "lab" }},
  {{ from = "lab", to = "far" }},
  {{ from = "store", to = "hall", delay_s = {lift}, name = "lift" }},
  {{ from = "hall", to = "ward" }},
]
{shared}
[families]
meal = {{ service_s = {meal}, end_slack_s = 600 }}
linen = {{ service_s = {linen}, end_slack_s = 600 }}
unused = {{ service_s = 11 }}

[[robots]]
id = "r"
count = {count}
place = "store"
speed_empty = {empty}  # from the brochure
speed_loaded = {loaded}
"""
TRUE = {"lift": 70, "meal": 120, "linen": 30, "empty": 1.4, "loaded": 0.7}
STATED = {"lift": 20, "meal": 60, "linen": 60, "empty": 1, "loaded": 1}
NOISE = 0.1
# The mean overrun of a replay, whose draws are cut at three times their mean.
SLOWER = 1 + NOISE * 0.95


def replayed_log(folder, count=2, shared=""):
    """Three days, with the times of a noisy replay on the true site."""
    draw, places = random.Random(1), ["store", "lab", "far", "hall", "ward"]
    lines = ["id,requested,origin,destination,family"]
    for n in range(240):
        at = n % 3 * 86400 + draw.randrange(40000 // count)
        lines.append(
            f"m{n},{at},{','.join(draw.sample(places, 2))},{draw.choice(['meal', 'linen'])}"
        )
    site = package.load_site(
        save(folder, SITE.format(**TRUE, count=count, shared=shared), "t.toml")
    )
    trace = package.load_trace(save(folder, "\n".join(lines)), site)
    rows = package.replay(site, trace, policy="plain", noise=NOISE)
    with (folder / "log.csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow([*lines[0].split(","), "actual_start", "actual_end", "actual_robot"])
        writer.writerows(
            [r[k] for k in (*lines[0].split(","), "start", "end", "robot")] for r in rows
        )
    stated = save(folder, SITE.format(**STATED, count=count, shared=shared), "site.toml")
    return folder / "log.csv", "--site", stated, "--out", folder / "new" / "fitted.toml"


@pytest.fixture(scope="module")
def arguments(tmp_path_factory):
    return replayed_log(tmp_path_factory.mktemp("log"))


def assert_recovered(path):
    site = load_site(path)
    robot = site.robots["r-1"]
    assert robot.speed_loaded == pytest.approx(TRUE["loaded"] / SLOWER, rel=0.06)
    assert site.map.layout.links[2].delay_s == pytest.approx(TRUE["lift"] * SLOWER, abs=15)
    for family in ("meal", "linen"):
        assert site.families[family].service_s == pytest.approx(TRUE[family] * SLOWER, abs=15)
    assert site.families["unused"].service_s == 11
    return robot


def test_known_values_come_back_from_a_noisy_replay(arguments):
    result = json_of("calibrate", *arguments)
    robot = assert_recovered(arguments[-1])
    assert robot.speed_empty == pytest.approx(TRUE["empty"] / SLOWER, rel=0.12)
    assert (result["tested_on"], result["missions_tested"]) == ("1 of 3 days", 80)
    assert result["after"]["mean_error_s"] < result["before"]["mean_error_s"] / 3
    assert "# from the brochure" in arguments[-1].read_text()


def test_freak_times_and_an_unnamed_robot_do_not_upset_it(arguments, tmp_path):
    rows = list(csv.reader(arguments[0].read_text().splitlines()))
    for row in rows[1::25]:
        row[6] = str(float(row[6]) + 5000)
    log = save(tmp_path, "\n".join(",".join(row[:-1]) for row in rows))
    result = auctioneer("calibrate", log, *arguments[1:-1], tmp_path / "fitted.toml")
    robot = assert_recovered(tmp_path / "fitted.toml")
    assert robot.speed_empty == robot.speed_loaded
    assert "freak times" in result.stderr
    assert "were not fitted, the mean error" in result.stdout


def test_the_fleets_own_queue_is_not_written_into_a_lifts_delay(tmp_path):
    arguments = replayed_log(tmp_path, count=6, shared="[map.shared]\nlift = 1")
    json_of("calibrate", *arguments)
    assert_recovered(arguments[-1])


def test_the_daemons_history_gives_the_same_fit_as_a_log(arguments, tmp_path):
    log, *rest = arguments
    trace = package.load_trace(log, load_site(rest[1]))
    records = {
        mission.id: MissionRecord(
            mission=mission,
            request=request,
            status="done",
            robot=trace.actual_robots[mission.id],
            **trace.actuals[mission.id]._asdict(),
        )
        for mission, request in zip(trace.missions, trace.requests, strict=True)
    }
    with (
        closing(open_database(str(tmp_path), create=True)) as database,
        closing(take_lead(database, "UTC")) as store,
    ):
        store.commit(Changes(records | {"bad": record("bad", status="done")}), {})
        with database.engine.begin() as connection:
            connection.execute(schema.missions.update().filter_by(id="bad").values(body="{"))
    stored = json_of("calibrate", "--state", tmp_path, *rest)
    assert "row 'bad' of auction_missions" in stored["assumptions"][0]
    assert stored["settings"] == json_of("calibrate", *arguments)["settings"]


def test_a_log_with_no_actual_times_and_writing_over_the_site_are_refused(arguments):
    log, _, site, *out = arguments
    bare = auctioneer("calibrate", log.with_name("trace.csv"), "--site", site, *out)
    assert (bare.exit_code, "--column actual_start=HEADER" in bare.stderr) == (2, True)
    assert "is one of the inputs" in auctioneer("calibrate", *arguments[:-1], site).stderr
