import dataclasses
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import auctioneer
from auctioneer.analysis.studies import questions
from auctioneer.analysis.studies.findings import sizing_findings
from tests.support.user_files import save, site_from

SITE = """\
[map]
places = [
  { name = "store", x = 0, y = 0, floor = 0 },
  { name = "lab", x = 200, y = 0, floor = 0 },
  { name = "ward", x = 0, y = 0, floor = 1 },
]
links = [
  { from = "store", to = "lab" },
  { from = "store", to = "ward", delay_s = 100, name = "lift" },
]
[families.meal]
end_slack_s = 330
[[robots]]
id = "r"
place = "store"
"""


def demand(folder, site, size=40, gap_s=110):
    draw = random.Random(3)
    trips = (",".join(draw.sample(["store", "lab", "ward"], 2)) for _ in range(size))
    rows = "".join(f"{n * gap_s},{trip},meal\n" for n, trip in enumerate(trips))
    return auctioneer.load_trace(save(folder, f"requested,origin,destination,family\n{rows}"), site)


@pytest.fixture(scope="module")
def ward(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ward")
    site = site_from(folder, SITE)
    return site, demand(folder, site)


def test_stopping_early_gives_the_answer_of_the_full_search(ward, monkeypatch, capsys):
    monkeypatch.setattr(questions, "SHORT_TRACE", 0)
    full, quick = (auctioneer.size(*ward, runs=2, full_curve=f).summary for f in (True, False))
    keys = ("robots", "robots_under_noise", "hours")
    assert [quick[key] for key in keys] == [full[key] for key in keys]
    assert (bool(quick["ruled_out"]), full["ruled_out"]) == (True, [])
    curve = {point["robots"]: point for point in full["curve"]}
    for stopped in quick["ruled_out"]:
        point = curve[stopped["robots"]]
        assert point["noisy_min" if stopped["under_noise"] else "service"] < 0.95
    assert f"(so far: {full['robots']}" in capsys.readouterr().err
    assert "fell short" not in " ".join(sizing_findings(full))
    full["curve"][-1]["service"] = 0.9
    assert f"{full['most_tried']} fell short again" in " ".join(sizing_findings(full))


@pytest.fixture(scope="module")
def quick_search(ward):
    """Of fleets up to 20, where `meets` gives the verdict on a fleet's replay of each number."""
    example = auctioneer.replay(*ward, policy="plain").summary | {"hours": [], "not_done": []}
    asked = {"priorities": (), "families": (), "tolerance_s": 0, "robot": None, "max_robots": 20}
    trial = questions.trial_of(*ward, "plain", 0.1, 0)
    study = questions.sizing_of(ward[1], trial, share=0.9, runs=3, full_curve=True, **asked)

    def search(meets):
        titles = []

        def result(trial):
            met = meets(len(trial.site.robots), 1 + trial.seed if trial.noise else 0)
            stopped = {"stopped": 0.5} if trial.must_meet and not met else example
            return stopped | {"service": float(met)}

        def play(trials, title):
            titles.append(title)
            return list(map(result, trials))

        sizing = dataclasses.replace(study, thorough=False).answer(play)
        return [sizing["robots"], sizing["robots_under_noise"]], titles

    return search


@settings(max_examples=60)
@given(st.lists(st.integers(1, 24), min_size=4, max_size=4))
def test_the_quick_search_agrees_whatever_each_seed_needs(quick_search, needs):
    answers, _ = quick_search(lambda size, number: size >= needs[number])
    assert answers == [needed if needed <= 20 else None for needed in (needs[0], max(needs))]


@settings(max_examples=200)
@given(
    st.lists(st.integers(1, 16), min_size=4, max_size=4),
    st.sets(st.tuples(st.sampled_from(range(1, 20, 2)), st.integers(0, 3))),
)
def test_it_agrees_with_trying_every_fleet_though_some_fall_short_again(quick_search, needs, dips):
    def meets(size, number):
        return size >= needs[number] and (size, number) not in dips

    steady = [size for size in range(1, 21) if meets(size, 0)]
    noisy = [size for size in steady if all(meets(size, number) for number in (1, 2, 3))]
    assert quick_search(meets)[0] == [steady[0], noisy[0]]


def test_each_round_tells_the_answer_so_far(quick_search):
    _, titles = quick_search(lambda size, number: size >= (11 if number else 8))
    told = [title.partition("so far: ")[2].rstrip(")") for title in titles]
    assert told[1].startswith("more than ")
    assert "8 will do; under noise, perhaps 11" in told


def test_the_answer_does_not_depend_on_the_robots_names(tmp_path):
    def run(*names):
        robots = "".join(f'[[robots]]\nid = "{name}"\nplace = "lab"\n' for name in names)
        site = site_from(tmp_path, SITE.split("[[robots]]")[0] + robots)
        rows = auctioneer.replay(site, demand(tmp_path, site, 15), noise=0.2)
        return [(names.index(row["robot"]), row["start"], row["end"]) for row in rows]

    assert run("r1", "r2", "r3") == run("zed", "bo", "al") == run("a", "b", "c")


def test_a_lift_that_is_the_limit_is_named(tmp_path):
    site = site_from(tmp_path, SITE.replace("[families", "[map.shared]\nlift = 1\n[families"))
    sizing = auctioneer.size(site, demand(tmp_path, site, 20, gap_s=30), runs=0).summary
    assert (sizing["robots"], sizing["way_limit"]["is_limit"]) == (None, True)
    told = " ".join(sizing_findings(sizing))
    assert "The limit is lift, not the fleet, and more robots would not help" in told


def test_a_lift_is_not_blamed_for_a_fleet_that_is_too_small(tmp_path):
    site = site_from(tmp_path, SITE.replace("[families", "[map.shared]\nlift = 1\n[families"))
    sizing = auctioneer.size(site, demand(tmp_path, site, 20), runs=0, max_robots=2).summary
    assert (sizing["robots"], sizing["way_limit"]["is_limit"]) == (None, False)


def test_pins_and_events_follow_robots_whose_names_are_not_in_order(tmp_path):
    site = site_from(tmp_path, f'{SITE}[[robots]]\nid = "a"\nplace = "lab"\n')
    rows = "id,requested,origin,pinned_to\nm1,0,store,a\nm2,900,lab,r"
    trace = auctioneer.load_trace(save(tmp_path, rows), site)
    events = save(tmp_path, "at,event,robot\n500,leave,r", "events.csv")
    first, second = auctioneer.replay(site, trace, events=events)
    assert (first["robot"], second["status"]) == ("a", "waiting")
    assert "pinned to r" in second["reason"]
    run = questions.trial_of(site, trace, "auction", 0.0, 0).run()
    assert [outcome.mission for outcome in run.outcomes] == trace.missions
