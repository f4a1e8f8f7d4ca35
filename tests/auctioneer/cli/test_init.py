import random
import tomllib
from itertools import pairwise

import pytest

from common.files.site_file import load_site
from tests.support.user_files import save
from tests.support.ward import auctioneer, json_of

PLACES = ["Apteekki", "Labra", "Osasto 1", "Osasto 2", "Röntgen"]


def clock(seconds):
    return f"{seconds // 3600:02}:{seconds % 3600 // 60:02}:{seconds % 60:02}"


def log_of(header, row, size=30):
    draw = random.Random(0)
    rows = (row(n, 8 * 3600 + n * 311, *draw.sample(PLACES, 2), draw) for n in range(size))
    return "\n".join([header, *(";".join(map(str, cells)) for cells in rows)])


def drafted(folder, log, *options):
    """The mapping, what was printed, and the summary of a replay."""
    path, site = save(folder, log, "log.csv"), folder / "draft"
    result = auctioneer("init", site, "--from", path, *options)
    assert result.exit_code == 0, result.stderr
    files = "--site", site / "site.toml", "--mapping", site / "mapping.toml"
    summary = json_of("replay", path, *files, "--out", folder / "out")
    return tomllib.loads((site / "mapping.toml").read_text("utf-8")), result.stdout, summary


def test_columns_are_found_by_content_in_a_language_that_is_not_known(tmp_path):
    def row(n, at, start, end, draw):
        began = at + draw.randrange(30, 400)
        times = clock(began + 240), clock(at + 7200), clock(at), clock(began)
        return f"K{n}", "14.03.2026", draw.choice(["lääke", "näyte"]), start, end, *times

    log = log_of("Tunnus;Päivä;Laji;Mistä;Minne;Valmis;Takaraja;Tilattu;Aloitettu", row)
    mapping, _, summary = drafted(tmp_path, log.encode("cp1252"))
    assert mapping["columns"] == {
        "id": "Tunnus",
        "date": "Päivä",
        "family": "Laji",
        "origin": "Mistä",
        "destination": "Minne",
        "requested": "Tilattu",
        "earliest_start": "Tilattu",
        "due": "Takaraja",
        "actual_start": "Aloitettu",
        "actual_end": "Valmis",
    }
    assert summary["done"] == 30
    site = load_site(tmp_path / "draft" / "site.toml")
    assert set(site.families) == {"lääke", "näyte"}
    assert site.map.router(1.0).seconds("Labra", "Röntgen") == 240


def test_headers_settle_direction_flags_and_cancelled_rows(tmp_path):
    def row(n, at, start, end, _):
        flags = "ja" if n == 1 else "nein", 2 if n == 2 else 1, "storniert" if n == 3 else "ok"
        return end, start, at // 60, "Notfall" if n % 5 else "normal", *flags

    log = log_of("Nach;Von;Bestellzeit;Dringlichkeit;Rückweg;Träger;Status", row)
    mapping, printed, summary = drafted(tmp_path, log)
    assert (mapping["columns"]["origin"], mapping["columns"]["back"]) == ("Von", "Rückweg")
    assert (mapping["time_unit"], mapping["leave_out"]) == ("min", {"Status": ["storniert"]})
    assert (mapping["columns"]["carriers"], summary["missions"]) == ("Träger", 30 - 1 + 1)
    assert load_site(tmp_path / "draft" / "site.toml").priorities == {"Notfall": 5, "normal": 1}
    assert "NO TRAVEL TIMES" in printed


def test_a_table_of_travel_times_with_its_own_headers(tmp_path):
    pairs = [f"{n};{a};{b};4;0,3" for n, (a, b) in enumerate(pairwise(PLACES))]
    table = save(tmp_path, "\n".join(["nr;x1;x2;mean;dist", *pairs]), "times.csv")
    log = log_of("p;q;when", lambda n, at, a, b, _: ("Kellari" if n == 7 else a, b, clock(at)))
    mapping, printed, summary = drafted(tmp_path, log, "--distances", table)
    site = load_site(tmp_path / "draft" / "site.toml")
    assert site.map.router(1.0).seconds("Apteekki", "Labra") == 240
    assert (mapping["skip_bad_rows"], summary["done"]) == (True, 29)
    assert "unknown place 'Kellari'" in printed


def test_coordinates_fees_and_codes_are_not_taken_for_times_or_names(tmp_path):
    def row(n, at, start, end, draw):
        codes = (PLACES.index(place) for place in (start, end))
        return n, 1773475200 + at, draw.random(), 3 + n % 4, start, end, *codes

    log = log_of("order id;order placed;pickup lat;delivery fee;from;to;startCode;endCode", row)
    rows = (f"{a};{b};{60 + a};{PLACES[a]}" for a in range(5) for b in range(a))
    table = save(tmp_path, "\n".join(["startCode;endCode;mean;startName", *rows]), "times.csv")
    mapping, _, summary = drafted(tmp_path, log, "--distances", table)
    assert mapping["columns"] == {
        "id": "order id",
        "requested": "order placed",
        "origin": "startCode",
        "destination": "endCode",
    }
    assert (mapping["time_unit"], summary["done"]) == ("unix", 30)


@pytest.mark.parametrize(
    ("log", "named", "options"),
    [
        ("x;y\nA;P\nB;Q", "--column origin=HEADER", "--column origin=x --column destination=y"),
        ("from;to;asked\nA;B;03/04/2026 08:00", "--date-order", "--date-order dmy"),
    ],
)
def test_where_it_cannot_tell_it_names_the_option_that_settles_it(tmp_path, log, named, options):
    result = auctioneer("init", tmp_path / "draft", "--from", save(tmp_path, log))
    assert (result.exit_code, named in result.stderr) == (2, True)
    assert not (tmp_path / "draft").exists()
    assert drafted(tmp_path, log, *options.split())[2]["done"] == log.count("\n")


def test_names_stay_text_and_nothing_is_written_over(tmp_path):
    log = 'from;to;type\n=a"b;c\\d;x.y]\nc\\d;#e;x.y]'
    assert drafted(tmp_path, log)[2]["done"] == 2
    again = auctioneer("init", tmp_path / "draft", "--from", tmp_path / "log.csv")
    assert "holds site.toml, mapping.toml already" in again.stderr


def test_the_published_factory_files(shared_cases, tmp_path):
    folder = shared_cases / "public" / "factory"
    log = b"\n".join((folder / "raw-orders-300.csv").read_bytes().splitlines()[:60])
    mapping, _, summary = drafted(tmp_path, log, "--distances", folder / "raw-routes.csv")
    assert (mapping["columns"]["due"], summary["done"]) == ("committed_completion_time", 59)
