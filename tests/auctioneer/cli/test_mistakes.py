"""What a new user is told after a typical slip."""

from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from auctioneer.analysis.studies.trials import Trial
from auctioneer.cli.main import main
from auctioneer.cli.mission_options import mission_fields
from common.errors import InputError
from tests.support.ward import SITE, auctioneer, json_of, write_ward


def test_a_mistyped_command_gets_the_nearest():
    result = auctioneer("replya")
    assert (result.exit_code, "did you mean 'replay'?" in result.stderr) == (2, True)


def test_no_command_is_cut_short_in_the_list():
    assert "..." not in auctioneer("--help").stdout.partition("Commands:")[2]


def test_files_in_each_others_place_are_named(tmp_path):
    trace, _, site = write_ward(tmp_path)
    for given, told in ((site, "is TOML, like a site file"), (trace, "is a table, where a TOML")):
        result = auctioneer("replay", given, "--site", given, "--out", tmp_path)
        assert (result.exit_code, f"{given}: {told}" in result.stderr) == (2, True)


def test_a_replay_that_lacks_only_its_folder_is_asked_for_that(tmp_path):
    assert "give --out, a folder" in auctioneer("replay", *write_ward(tmp_path)).stderr


def test_noise_is_a_share_or_a_percentage(tmp_path):
    replay = ["replay", *write_ward(tmp_path), "--out", tmp_path, "--noise"]
    none, *tenths = (json_of(*replay, noise) for noise in ("0", "0.1", "10%", "0,1"))
    assert tenths == [tenths[0]] * 3 != [none] * 3


@pytest.mark.parametrize("noise", ["10", "-1%", "nan", "some"])
def test_other_noise_is_refused_with_an_example(noise, tmp_path):
    result = auctioneer("size", *write_ward(tmp_path), "--noise", noise)
    assert (result.exit_code, "write 0.1 or 10%" in result.stderr) == (2, True)


def test_a_time_from_now_without_its_plus_is_shown_with_it():
    client = SimpleNamespace(site=lambda: {"now": 1.8e9, "timezone": "UTC"})
    with pytest.raises(InputError, match=r"due: for '20m' from now, write \+20m"):
        mission_fields(client, {"due": "20m"})


def test_a_name_that_the_terminal_cannot_show_is_escaped(tmp_path):
    trace, _, site = write_ward(tmp_path)
    Path(site).write_text(f'name = "病院"\n{SITE[SITE.index("[") :]}', encoding="utf-8")
    replay = ["replay", trace, "--site", site, "--out", str(tmp_path)]
    result = CliRunner(charset="latin-1").invoke(main, replay, catch_exceptions=False)
    assert result.stdout.startswith(r"\u75c5\u9662: 3 missions")


def test_a_column_of_destinations_with_none_in_it_is_pointed_out(tmp_path):
    trace, *site = write_ward(tmp_path)
    Path(trace).write_text("origin,destination\nward,\n")
    told = auctioneer("replay", trace, *site, "--out", tmp_path).stderr
    assert "no mission has a destination" in told


def test_an_interrupted_sizing_leaves_the_answer_so_far(tmp_path, monkeypatch):
    play, played = Trial.play, []

    def play_once(trial):
        if played:
            raise KeyboardInterrupt
        played.append(trial)
        return play(trial)

    monkeypatch.setattr(Trial, "play", play_once)
    result = auctioneer("size", *write_ward(tmp_path), "--runs", 0, "--jobs", 1)
    [line] = [line for line in result.stderr.splitlines() if line.endswith(": interrupted")]
    assert (result.exit_code, "(so far: " in line) == (1, True)
