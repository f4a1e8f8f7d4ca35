from collections import Counter

import pytest
from click.testing import CliRunner

from auctioneer.cli.main import main
from tests.support.user_files import SITE, save, trace_from, unix


@pytest.fixture
def generate(tmp_path):
    site = str(save(tmp_path, SITE, "site.toml"))
    return lambda words: CliRunner().invoke(main, ["generate", "--site", site, *words.split()])


@pytest.fixture
def missions(tmp_path, generate):
    return lambda words: trace_from(tmp_path, generate(words).stdout).missions


def test_the_seed_decides_the_trace(generate):
    assert generate("--seed 1").stdout == generate("--seed 1").stdout != generate("").stdout


def test_even_demand_uses_the_sites_names(missions):
    made = missions("--missions 2000 --duration 4h")
    hours = Counter(mission.requested // 3600 for mission in made)
    assert hours == pytest.approx(dict.fromkeys(range(4), 500), rel=0.15)
    assert all(m.origin != m.destination and "dock" not in m.route for m in made)
    assert {mission.family for mission in made} == {"medication"}
    assert sum(m.priority == "urgent" for m in made) == pytest.approx(2000 / 6, rel=0.15)


def test_peaks_hold_most_of_the_demand(missions):
    made = missions("--missions 1000 --duration 1000 --peaks 1")
    assert sum(400 <= m.requested < 600 for m in made) == pytest.approx(600, rel=0.1)


def test_a_profile_follows_the_sites_clock_across_a_change(missions):
    made = missions("--missions 200 --profile 0,0,1,0 --start 2026-03-29")
    noon = unix("2026-03-29T12:00+02:00")
    assert {(mission.requested - noon) // 3600 for mission in made} == set(range(6))


def test_the_mix_and_the_notice_can_be_set(missions):
    made = missions("--origin Pharmacy --destination dock=2 --priority urgent --notice 10min")
    found = {(m.route, m.priority, m.preferred_start - m.requested) for m in made}
    assert found == {(("pharmacy", "dock"), "urgent", 600)}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--family medicine", "did you mean 'medication'?"),
        ("--priority urgent=0", "weight 0"),
        ("--profile 1,x", "no weight"),
        ("--profile 0,0", "the profile is 0"),
        ("--shape even --peaks 3", "--shape peaks"),
        ("--duration 0", "from 1 s"),
        ("--start someday", "not a valid time"),
    ],
)
def test_a_bad_request_exits_with_2(generate, words, message):
    result = generate(words)
    assert result.exit_code == 2
    assert message in result.stderr


def test_no_mission_stops_inside_a_way(tmp_path, generate):
    places = '{name="a"}, {name="car", inside="lift"}, {name="b"}'
    links = '{from="a", to="car", length_m=1}, {from="car", to="b", length_m=1}'
    save(tmp_path, f"[map]\nplaces=[{places}]\nlinks=[{links}]\nshared={{lift=1}}", "site.toml")
    result = generate("--missions 30")
    assert (result.exit_code, "car" in result.stdout) == (0, False)
