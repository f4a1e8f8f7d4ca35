"""Tables of travel times, as people lay them out in a workbook."""

from datetime import time

import openpyxl
import pytest

from common.files.site_file import load_site
from tests.support.user_files import refusal, save, site_from
from tests.support.ward import auctioneer

SECONDS = ((0, 120, 300), (120, 0, 90), (300, 90, 0))
LAYOUTS = {
    "a title with the unit, a margin, sums and a footnote": [
        ["Walking times (minutes)"],
        [],
        [None, None, "Lab", "Ward", "Store", "Total"],
        [None, "Lab", "\u2014", 2, 5, 7],
        [None, "Ward", 2, "\u2014", 1.5, 3.5],
        [None, "Store", 5, 1.5, "\u2014", 6.5],
        [None, "Total", 7, 3.5, 6.5],
        ["Measured by day"],
    ],
    "captions, and a triangle of time cells": [
        [None, None, "To"],
        [None, None, "Lab", "Ward", "Store"],
        ["From", "Lab"],
        [None, "Ward", time(0, 2)],
        [None, "Store", time(0, 5), time(0, 1, 30)],
    ],
    "numbered rows, and the unit in the corner": [
        ["Nr", "Dauer in Sekunden", "Lab", "Ward", "Store"],
        [1, "Lab", 0, 120, 300],
        [2, "Ward", 120, 0, 90],
        [3, "Store", 300, 90, 0],
    ],
    "a list": [
        ["From", "To", "Walking time [min]"],
        ["Lab", "Ward", 2],
        ["Lab", "Store", 5],
        ["Ward", "Store", 1.5],
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_times(tmp_path, layout):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet()
    for row in LAYOUTS[layout]:
        sheet.append(row)
    book.save(tmp_path / "times.xlsx")
    printed = auctioneer("import-map", tmp_path / "times.xlsx")
    assert printed.exit_code == 0, printed.stderr
    site_map = load_site(save(tmp_path, printed.stdout, "site.toml")).map
    assert (list(site_map.index), site_map.layout.distances) == (["Lab", "Ward", "Store"], SECONDS)


@pytest.mark.parametrize(
    "table",
    [
        "nr;p;q;mean;name\n90;11;12;4;STORE\n4;11;13;6;STORE\n12;11;14;6;STORE",
        "von,nach,weg\na,b,1\nb,a,1",
        "a,b,1\nb,a,1",
    ],
)
def test_a_list_with_unknown_headers_is_not_taken_for_a_square(tmp_path, table):
    save(tmp_path, table, "d.csv")
    assert "line 1: is neither a square" in refusal(
        site_from, tmp_path, '[map]\ndistances = "d.csv"'
    )
