import csv
import dataclasses
import json

from auctioneer.analysis.report.output import write_run
from auctioneer.analysis.results.run import Crossing, Move, Outcome, Stay
from auctioneer.analysis.results.terminal import print_summary
from tests.support.corridor import corridor, mission
from tests.support.runs import done, run_of

SITE = corridor()
RUN = run_of(
    SITE,
    done(mission(SITE, "m1", "b", "c"), 100.00049, 200.5),
    Outcome(mission(SITE, "=1+1", "island"), "waiting", reason="[red]no path\x1b[2J"),
    moves=[Move("r1", "a", "b", 0, 100)],
    charges=[Stay("r1", "c", 200.5, 260)],
    passages=[Crossing("r1", "lift", "a", "b", 10, 25.5, 65)],
    extra_figures={"optimal": True},
)


def lines(path):
    return path.read_text(encoding="utf-8").splitlines()


def test_the_files_of_a_run(tmp_path):
    out = tmp_path / "new" / "out"
    summary = write_run(RUN, out)
    assert lines(out / "schedule.csv") == [
        "id,status,robot,start,end,reason",
        "m1,done,r1,100,200.5,",
        "'=1+1,waiting,,,,[red]no path\x1b[2J",
    ]
    assert lines(out / "moves.csv") == ["robot,from,to,start,end", "r1,a,b,0,100"]
    assert lines(out / "charges.csv") == ["robot,place,start,end", "r1,c,200.5,260"]
    assert lines(out / "passages.csv") == [
        "robot,way,from,to,asked,start,end",
        "r1,lift,a,b,10,25.5,65",
    ]
    assert json.loads((out / "summary.json").read_text()) == summary
    assert summary["optimal"] is True
    assert "Proved optimal" in (out / "report.html").read_text(encoding="utf-8")


def test_a_dated_run_is_written_in_the_sites_time(tmp_path):
    site = dataclasses.replace(SITE, timezone="Europe/Paris")
    write_run(dataclasses.replace(RUN, site=site, dated=True), tmp_path)
    first = next(csv.DictReader(lines(tmp_path / "schedule.csv")))
    assert first["start"] == "1970-01-01T01:01:40+01:00"


def test_the_terminal_shows_why_missions_were_not_done_as_plain_text(tmp_path, capsys):
    print_summary(RUN, write_run(RUN, tmp_path), as_json=False)
    assert "1 waiting: [red]no path\\x1b[2J" in capsys.readouterr().out
