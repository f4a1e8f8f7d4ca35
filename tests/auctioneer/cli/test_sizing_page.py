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


def test_the_page_leads_from_the_export_to_a_fleet_size(tmp_path, monkeypatch):
    shutil.copytree(DOCS / "examples", tmp_path / "docs" / "examples")
    monkeypatch.chdir(tmp_path)
    printed = {}
    for block in blocks("sh"):
        program, command, *arguments = shlex.split(block.replace("\\\n", ""))
        result = auctioneer(command, *arguments)
        assert (program, result.exit_code) == ("auctioneer", 0), result.stderr
        printed[command] = result.stdout
    assert list(printed) == ["init", "replay", "compare", "size"]
    assert re.search(r"Done +40 +40 +40", printed["compare"])
    assert blocks("text")[0] in printed["size"]
    assert Path("out/replay/report.html").is_file()
    assert Path("out/size/size.html").is_file()


def test_the_mapping_shown_is_part_of_the_real_one():
    real = (DOCS / "examples" / "porters.toml").read_text(encoding="utf-8").splitlines()
    assert set(blocks("toml")[0].splitlines()) <= set(real)
