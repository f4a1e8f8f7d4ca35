import subprocess
import sys

import pytest

from common.files.site_file import load_robot_spec, load_site
from common.model.layout import Link, Place
from tests.support.user_files import SITE, refusal, save, site_from

LINKED = """\
[auction]
max_failures = 5
[map]
places = [{ name = "a", x = 0, y = 0, floor = 2 }, { name = "b", charger = true }]
links = [{ from = "a", to = "B ", length_m = 20, one_way = true, speed_limit = 0.5 }]
"""


def test_links_and_settings_are_read(tmp_path):
    site = site_from(tmp_path, LINKED)
    assert site.auction.max_failures == 5
    assert site.map.place("a") == Place("a", 0, 0, "2")
    assert site.map.layout.links == (Link("a", "b", 20, one_way=True, speed_limit=0.5),)
    assert site.map.router(1.0).seconds("a", "b") == 40


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_site_saved_on_windows_is_the_same(tmp_path, encoding):
    text = LINKED.replace('"a"', '"Pédiatrie"')
    saved = site_from(tmp_path, text.replace("\n", "\r\n").encode(encoding))
    assert saved.map.layout == site_from(tmp_path, text).map.layout


def test_an_accent_stored_apart_joins_its_letter(tmp_path):
    assert "Pédiatrie" in site_from(tmp_path, SITE.replace("é", "e\u0301")).map.index


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("timezone", "timzone", "unknown key 'timzone'; did you mean 'timezone'?"),
        ("service_s", "service", "families.medication: unknown key 'service'; did you mean 'serv"),
        ("charger =", "chargr =", "map.places[6] ('dock'): unknown key 'chargr'"),
        ("Europe/Paris", "Europe/Pariss", "did you mean 'Europe/Paris'?"),
        ("Europe/Paris", "../x", "unknown time zone"),
        ("urgent = 5", "urgent = nan", "priorities.urgent: is nan; it must be a number from 0"),
        ("urgent = 5", "urgent = -1", "priorities.urgent: is -1"),
        ("urgent = 5", "urgent = true", "priorities.urgent: is true"),
        ("urgent = 5", "urgent = 1,5", "write decimals with a point"),
        ("service_s = 60", 'service_s = "60 s"', "without quotes or a unit"),
        ("service_s = 60", "penalties = [1, 2]", "is a list of 2; it must be a list of 4"),
        ("service_s = 60", 'on_interrupt = "Retry"', "must be 'hold' or 'retry'"),
        ('place = "dock"', 'place = "dok"', "place: unknown place 'dok'; did you mean 'dock'?"),
        ('place = "dock"', "", "robots[1] ('r01').place: is missing"),
        ('place = "dock"', "place = dock", "put text in quotes"),
        ('place = "dock"', "place = “dock”", "use straight quotes"),
        ('id = "r01"', 'id = "r\\u001b1"', "printable characters"),
        ('id = "r01"', 'id = "r01"\nspeed_empty = 0', "speed_empty: is 0"),
        ('id = "r01"', 'id = "r01"\nbattery_wh = 9\ncharge_wh = 10', "at most battery_wh (9)"),
        ('id = "r01"', 'id = "r01"\nbattery_wh = 9\nreserve_wh = 9', "below battery_wh (9)"),
        ('id = "r01"', 'id = "r01"\ncharge_wh = 10', "charge_wh: needs battery_wh"),
        ("[[robots]]", '[[robots]]\nid = "r01"\nplace = "dock"\n[[robots]]', "an earlier robot"),
        ("[[robots]]", "[robots]", "robots: is a table; it must be a list of tables"),
        ('["transport"]', '"transport"', "it must be a list in [brackets]"),
        ('"Łóżka"', '"pharmacy"', "has the same name as entry 1"),
        (", x = 30, y = 40", "", "('Pédiatrie'): needs x and y"),
        (", y = 40", "", "has only one of x and y"),
        ("y = 40", "y = inf", "y: is inf"),
        ("y = 40", "y = 40, charger_capacity = 2", "add charger = true"),
        ("[map]", '[map]\nlinks = [{ from = "dock", to = "farmacy" }]', "mean 'pharmacy'?"),
        ("[map]", '[map]\nlinks = [{ from = "dock", to = "dock" }]', "to itself"),
        ("[map]", '[map]\ndistances = "gone.csv"', "map.distances: no file"),
        ("[map]", '[map]\ndistances = "d"\nlinks = [{ from = "a", to = "b" }]', "keep one"),
    ],
)
def test_a_fault_is_named_with_its_key(tmp_path, old, new, message):
    assert old in SITE
    error = refusal(site_from, tmp_path, SITE.replace(old, new))
    assert "site.toml" in error
    assert message in error


def test_a_link_needs_a_length_or_coordinates(tmp_path):
    error = refusal(site_from, tmp_path, LINKED.replace("length_m = 20,", ""))
    assert "map.links[1]: needs length_m, as 'b' has no x and y" in error


def test_all_faults_come_at_once(tmp_path):
    text = SITE.replace("timezone", "zone").replace("= 5", "= -5").replace("id =", "name =")
    assert "4 problems" in refusal(site_from, tmp_path, text)


def test_a_stray_byte_does_not_garble_the_sound_accents(tmp_path):
    data = SITE.encode().replace("é".encode(), b"\xe9")
    assert "line 6: the byte 0xe9" in refusal(site_from, tmp_path, data)


def test_a_missing_or_huge_file_is_refused(tmp_path):
    assert "cannot be read" in refusal(load_site, tmp_path / "none.toml")
    with (tmp_path / "huge.toml").open("wb") as file:
        file.truncate(300_000_000)
    assert "limit of 256 MB" in refusal(load_site, tmp_path / "huge.toml")


@pytest.mark.parametrize("heading", ["", "[[robots]]\n"])
def test_a_spec_takes_its_id_from_the_agent(tmp_path, heading):
    path = save(tmp_path, f'{heading}place = "dock"\npower_w = {{ empty = 90 }}', "robot.toml")
    robot = load_robot_spec(path, "r7")
    assert (robot.id, robot.place, robot.power_w.empty) == ("r7", "dock", 90)


def test_a_spec_for_another_robot_is_refused(tmp_path):
    path = save(tmp_path, 'id = "r1"\nplace = "dock"', "robot.toml")
    assert "is 'r1', but this robot is 'r7'" in refusal(load_robot_spec, path, "r7")


def test_the_agent_imports_no_reader_that_it_does_not_need():
    code = "import sys, common.files.site_file; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"openpyxl", "charset_normalizer"} & set(modules)
