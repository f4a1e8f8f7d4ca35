import click
import pytest
from click.testing import CliRunner

from auctioneer.cli.trace_options import load_trace, trace_options
from common.commands import input_errors_exit
from tests.support.user_files import save, site_from

EXPORT = "Von;Termin;Laden;Abladen\ndock;10:00;1;2\nMond;11:00;1;2\n"


@pytest.fixture
def run(tmp_path):
    @click.command()
    @input_errors_exit()
    @trace_options
    def show(options):
        trace = load_trace(save(tmp_path, EXPORT), site_from(tmp_path), options)
        click.echo([(mission.requested, mission.service_s) for mission in trace.missions])

    return lambda *words: CliRunner().invoke(show, words)


def test_flags_add_to_the_mapping_file_and_override_it(tmp_path, run):
    text = 'notice_s = 1\nskip_bad_rows = true\n[columns]\norigin = "Von"\nservice_s = "Laden"'
    mapping = str(save(tmp_path, text, "mapping.toml"))
    columns = ["--column", "Preferred_start=termin", "--column", "service_s=Laden + Abladen"]
    result = run("--mapping", mapping, *columns, "--notice", "30min")
    assert result.stdout == "[(34200.0, 3.0)]\n"
    assert "skipped 1 bad row\n  line 3, column 'Von': unknown place 'Mond'" in result.stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--column", "origin"], "write FIELD=HEADER"),
        (["--column", "orgin=Von"], "did you mean 'origin'?"),
        (["--column", "origin=Vom"], "unknown column 'Vom'; did you mean 'Von'?"),
        (["--column", "origin=Von+Termin"], "it takes one column"),
        (["--notice", "soon"], "30min"),
        (["--encoding", "klingon"], "unknown encoding"),
        (["--column", "origin=Von", "--column", "due=Termin", "--date", "May"], "2026-03-14"),
    ],
)
def test_a_bad_option_exits_with_2(run, words, message):
    result = run(*words)
    assert result.exit_code == 2
    assert message in result.stderr
