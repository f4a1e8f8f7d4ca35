"""The commands of docs/sizing.md, as written there."""

import re
import shlex
import shutil
from pathlib import Path

from tests.support.ward import auctioneer

DOCS = Path(__file__).resolve().parents[3] / "docs"


def blocks(language):
    page = (DOCS / "sizing.md").read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)


def test_the_page_leads_from_the_log_to_a_fleet_size(tmp_path, monkeypatch):
    shutil.copytree(DOCS / "examples", tmp_path / "docs" / "examples")
    monkeypatch.chdir(tmp_path)
    printed = {}
    for block in blocks("sh"):
        program, command, *arguments = shlex.split(block.replace("\\\n", ""))
        result = auctioneer(command, *arguments)
        assert (program, result.exit_code) == ("auctioneer", 0), result.stderr
        printed[command] = result.stdout
    assert list(printed) == ["init", "replay", "size"]
    assert re.search(r"Done +40", printed["replay"])
    assert blocks("text")[0] in printed["size"]
    assert Path("out/replay/report.html").is_file()
    assert Path("out/size/size.html").is_file()
    notebook = {}
    exec(blocks("python")[0], notebook)
    assert len(notebook["missions"]) == 40
    assert f": {notebook['fleets'].summary['robots']} robots" in blocks("text")[0]


def test_the_example_mapping_fits_the_sample_to_the_built_in_site(tmp_path):
    auctioneer("init", tmp_path)
    log, mapping = DOCS / "examples" / "porters.csv", DOCS / "examples" / "porters.toml"
    files = "--site", tmp_path / "site.toml", "--mapping", mapping
    compared = auctioneer("compare", log, *files, "--policy", "plain", "--jobs", 1)
    assert re.search(r"Done +40 +40", compared.stdout)
