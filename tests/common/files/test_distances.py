from math import inf

import pytest

from tests.support.user_files import refusal, save, site_from

METRES = ((0, 10, 25.5), (12, 0, 15), (30, 15, 0))


def layout_from(folder, table, settings=""):
    save(folder, table, "d.csv")
    return site_from(folder, f'[map.distances]\nfile = "d.csv"\n{settings}').map.layout


@pytest.mark.parametrize(
    "table",
    [
        ",a,b,c\na,0,10,25.5\nb,12,0,15\nc,30,15,0",
        "Distances, 2026\n\nfrom/to;a;b;c\n A ;;10;25,5\nB;12;-;15\n;;;\nc;30;15 m;0\n",
        "\ta\tb\tc\r\na\t0\t10\t25.5\r\nc\t30\t15\t0\r\nb\t12\t0\t15\r\n".encode("utf-16"),
        ",a,b,c,Remarks\na,0,10,25.5,ok\nb,12,0,15,\nc,30,15,0,ok",
        "a,b,c,\n0,10,25.5,a\n12,0,15,b\n30,15,0,c",
        "From,To,Metres\na,b,10\nb,a,12\na,c,25.5\nC,A,30\nb,c,15",
        "origin;destination;km\na;b;0,01\nb;a;0,012\na;c;0,0255\nc;a;0,03\nb;c;0,015",
        "from,to,Time (s)\na,b,10\nb,a,0:00:12\na,c,25.5\nc,a,0.5 min\nb,c,15",
    ],
)
def test_every_form_gives_the_same_table(tmp_path, table):
    layout = layout_from(tmp_path, table)
    assert [place.name for place in layout.places] == ["a", "b", "c"]
    assert layout.distances == tuple(pytest.approx(row) for row in METRES)


def test_places_may_be_numbers_and_the_table_a_triangle(tmp_path):
    layout = layout_from(tmp_path, "Rooms\n,1,2,3\n1,,2,3\n2,,,1")
    assert [place.name for place in layout.places] == ["1", "2", "3"]
    assert layout.distances == ((0, 2, 3), (2, 0, 1), (3, 1, 0))


def test_times_become_metres_at_the_stated_speed(tmp_path):
    settings = 'from = "De"\nto = "À"\nvalue = "Durée"\nunit = "min"\nspeed = 0.5'
    layout = layout_from(tmp_path, "De;À;Durée\na;b;2".encode("cp1252"), settings)
    assert layout.distances == ((0, 60), (60, 0))


def test_missing_pairs_are_filled_and_counted(tmp_path, caplog):
    layout = layout_from(tmp_path, "from,to,m\na,b,10\nb,c,5\nd,e,1")
    assert layout.distances[0] == (0, 10, 15, inf, inf)
    assert layout.distances[2] == (15, 5, 0, inf, inf)
    assert (
        "17 pairs missing: 3 taken from the opposite direction, 2 from the shortest way through "
        "other places, 12 left with no way" in caplog.text
    )


def test_given_values_stand_even_where_a_detour_is_shorter(tmp_path):
    layout = layout_from(tmp_path, "from,to,m\na,b,1\nb,c,1\na,c,9\nc,a,inf\nc,d,1")
    assert (layout.distances[0][2], layout.distances[2][0]) == (9, inf)


def test_filling_can_be_turned_off(tmp_path):
    layout = layout_from(tmp_path, "from,to,m\na,b,10", 'missing = "no_way"')
    assert layout.distances == ((0, 10), (inf, 0))


def test_listed_places_keep_their_details(tmp_path):
    save(tmp_path, ",a,dock\na,0,1\ndock,2,0", "d.csv")
    text = '[map]\ndistances = "d.csv"\nplaces = [{ name = "Dock", charger = true }]'
    site_map = site_from(tmp_path, text).map
    assert [place.name for place in site_map.chargers] == ["Dock"]
    assert site_map.router(1.0).seconds("Dock", "a") == 2
    error = refusal(site_from, tmp_path, text.replace("Dock", "dok"))
    assert "unknown place 'dok'; did you mean 'dock'?" in error


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (",a,b\na,0,-1\nb,1,0", "line 2, column 'b': '-1' must be from 0"),
        (",a,b\na,0,nan\nb,far,0", "2 problems"),
        (",ward,lab\nward,0,1\nlabb,1,0", "line 3: unknown place 'labb'; did you mean 'lab'?"),
        (",a,b\na,0,1,7\nb,1,0", "beyond the last column"),
        ("from,to,m\na,b,1\nA,b,2", "is 2 m here but 1 m further up"),
        ("from,to,m\na,,1", "line 2: a place needs a name"),
        (",a\na,0\n,,1", "line 3"),
        ("from,to,m", "has no rows"),
        ("from,to,time\na,b,1", "value = 'time', unit ="),
        ("von,nach,weg\na,b,1", "with from, to, value and unit"),
        ("from;to;m\na;b;1.200", "decimal mark or a thousands separator"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, table, message):
    assert message in refusal(layout_from, tmp_path, table)
