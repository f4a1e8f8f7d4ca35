import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from auctioneer.analysis.studies import progress
from tests.support.browser import chromium, visit
from tests.support.ward import SITE, auctioneer, json_of, write_ward


@pytest.fixture
def ward(tmp_path, monkeypatch):
    # Threads start sooner. Real workers are in tests/auctioneer/analysis/studies/test_workers.py.
    monkeypatch.setattr(progress, "local_workers", lambda jobs: ThreadPoolExecutor(1))
    return write_ward(tmp_path)


def test_compare_defaults_to_the_usual_policies(ward):
    runs = json_of("compare", *ward)["runs"]
    assert [run["name"] for run in runs] == ["auction", "plain", "nearest", "soonest"]
    assert [run["method"] for run in runs] == [run["name"] for run in runs]


def test_compare_replays_every_combination(ward, tmp_path):
    (tmp_path / "two.toml").write_text(f'{SITE}[[robots]]\nid = "r2"\nplace = "ward"\n')
    criteria = ["--criterion", "continuous", "--criterion", "step"]
    runs = json_of("compare", *ward, "--site", tmp_path / "two.toml", *criteria)["runs"]
    assert [(run["name"], run["criterion"], run["mean_wait_s"]) for run in runs] == [
        ("one, continuous", "continuous", 100),
        ("one, step", "step", 100),
        ("two, continuous", "continuous", pytest.approx(100 / 3)),
        ("two, step", "step", pytest.approx(100 / 3)),
    ]


def test_compare_applies_events(ward, tmp_path):
    (tmp_path / "events.csv").write_text("at,event,robot\n50,leave,r1\n")
    result = auctioneer("compare", *ward, "--policy", "plain", "--events", tmp_path / "events.csv")
    assert "plain: 2 missions not done" in result.stdout
    assert "1 of 1 replays" in result.stderr


def test_the_logs_own_times_count_as_far_as_it_has_them(ward):
    actual = json_of("compare", *ward, "--policy", "plain")["actual"]
    assert (actual["with_start"], actual["with_end"], actual["mean_wait_s"]) == (2, 3, 150)
    assert actual["on_time_share"] == pytest.approx(2 / 3)
    # m2 started 300 s after both start dates, and ended 270 s after both end dates.
    assert actual["lateness_cost"] == 19
    assert (
        "a start for 2 and an end for 3" in auctioneer("compare", *ward, "--policy", "plain").stdout
    )


@pytest.mark.parametrize(
    ("level", "robots"),
    [
        ([], 3),
        (["--on-time", "66%"], 2),
        (["--on-time", "0,33"], 1),
        (["--priority", "URGENT"], 1),
        (["--priority", "routine", "--family", "visit"], 3),
        (["--tolerance", "70"], 2),
        (["--tolerance", "1min"], 3),
        (["--max-robots", "2"], None),
    ],
)
def test_size_finds_the_smallest_fleet(ward, level, robots):
    assert json_of("size", *ward, "--runs", "0", *level)["robots"] == robots


def test_size_gives_the_curve_and_its_spread_under_noise(ward):
    sizing = json_of("size", *ward, "--tolerance", "70", "--noise", "0.05")
    curve = {point["robots"]: point for point in sizing["curve"]}
    assert [curve[robots]["service"] for robots in (1, 2, 3)] == [2 / 3, 1, 1]
    assert [curve[robots]["noisy"] for robots in (1, 2, 3)] == [[1 / 3] * 5, [2 / 3] * 5, [1] * 5]
    assert (sizing["robots"], sizing["robots_under_noise"]) == (2, 3)
    assert sizing["fleet"] == {"r1": 2}


def test_size_says_what_its_fleet_leaves_undone(ward, tmp_path):
    rows = "id,requested,origin,priority,capability\nm1,0,ward,urgent,\nm2,0,ward,routine,fly\n"
    (tmp_path / "trace.csv").write_text(rows)
    told = auctioneer("size", *ward, "--priority", "urgent", "--runs", "0").stdout
    assert "That fleet leaves 1 mission not done." in told
    assert "No robot of the site can do 1 mission" in told


def test_size_says_when_no_fleet_can_do(ward, tmp_path):
    (tmp_path / "trace.csv").write_text("id,requested,origin,service_s,due\nm,0,ward,100,50\n")
    assert "No fleet gets 95% of missions on time" in auctioneer("size", *ward).stdout


@pytest.mark.parametrize(
    ("options", "named"),
    [
        (["--priority", "urgnet"], "did you mean 'urgent'"),
        (["--robot", "r7"], "--robot"),
        (["--on-time", "101"], "percentage"),
        (["--on-time", "nan"], "percentage"),
        (["--jobs", "2", "--cluster", "tcp://127.0.0.1:0"], "--jobs is for this machine"),
    ],
)
def test_size_refuses_bad_options(ward, options, named):
    result = auctioneer("size", *ward, *options)
    assert (result.exit_code, result.stdout) == (2, "")
    assert named in result.stderr


def test_size_refuses_a_level_that_counts_no_mission(ward, tmp_path):
    (tmp_path / "trace.csv").write_text("id,requested,origin\nm,0,ward\n")
    result = auctioneer("size", *ward, "--priority", "urgent")
    assert result.exit_code == 2
    assert "no mission counts" in result.stderr


def test_out_holds_the_json_and_a_page(ward, tmp_path):
    out = tmp_path / "out"
    for command in ("compare", "size"):
        assert json_of(command, *ward, "--out", out) == json.loads(
            (out / f"{command}.json").read_text()
        )
    with chromium() as browser:
        with visit(browser, (out / "compare.html").as_uri(), offline=True) as page:
            headings = page.locator("#figures thead th").all_inner_texts()
            assert headings == ["auction", "plain", "nearest", "soonest", "actual"]
            assert page.locator(".chart canvas").count() == 2
        with visit(browser, (out / "size.html").as_uri(), offline=True) as page:
            assert page.inner_text(".answer").endswith("on time: 3 robots.")
            page.hover("#curve")
            assert page.inner_text("#curve .card").startswith("Fleet of")


def test_compare_says_which_site_does_better(ward, tmp_path):
    (tmp_path / "more.toml").write_text(
        f'{SITE}[[robots]]\nid = "r2"\nplace = "ward"\ncapacity = 3'
    )
    told = auctioneer("compare", *ward, "--site", tmp_path / "more.toml").stdout
    assert "Best: more (2 robots with room for 4 in all) has 3 done" in told
    (tmp_path / "more.toml").write_text(SITE)
    assert "Too close" in auctioneer("compare", *ward, "--site", tmp_path / "more.toml").stdout
