from math import inf

import pytest

from tests.support.imported_maps import imported_map, refusal
from tests.support.user_files import save

MODEL = """\
<?xml version="1.0" encoding="UTF-8"?>
<model version="7.0.0" name="works">
  <point name="a" positionX="0" positionY="0" type="PARK_POSITION"/>
  <point name="b" positionX="5000" positionY="0" type="HALT_POSITION"/>
  <point name="c" xPosition="9000" yPosition="0" type="HALT_POSITION"/>
  <path name="ab" sourcePoint="a" destinationPoint="b" length="8000"
        maxVelocity="2000" maxReverseVelocity="500" locked="false"/>
  <path name="bc" sourcePoint="b" destinationPoint="c" length="4000"
        maxVelocity="1000" maxReverseVelocity="0">
    <peripheralOperation completionRequired="true" locationName="gate" name="Open"/>
  </path>
  <path name="ca" sourcePoint="c" destinationPoint="a" length="1" maxVelocity="1" locked="true"/>
  <locationType name="power"><allowedOperation name="CHARGE"/></locationType>
  <location name="Łódź" type="power"><link point="c"/></location>
  <block name="one" type="SINGLE_VEHICLE_ONLY"><member name="ab"/></block>
  <block name="two" type="SINGLE_VEHICLE_ONLY"><member name="ab"/><member name="bc"/></block>
</model>
"""


def test_paths_keep_their_lengths_speeds_and_directions(tmp_path):
    site_map = imported_map(save(tmp_path, MODEL, "map"))
    seconds = site_map.router(2.0).seconds
    assert (seconds("a", "Łódź"), seconds("b", "a"), seconds("c", "a")) == (4 + 4 + 5, 16, inf)
    assert [place.name for place in site_map.chargers] == ["Łódź"]


def test_blocks_that_overlap_are_one_shared_way(tmp_path):
    site_map = imported_map(save(tmp_path, MODEL, "map"))
    assert site_map.layout.shared == {"two": 1}
    assert (site_map.place("a").parking, site_map.place("b").inside) == (True, "two")


def test_the_declared_encoding_holds(tmp_path):
    saved = MODEL.replace("UTF-8", "ISO-8859-2").encode("iso-8859-2")
    assert "Łódź" in imported_map(save(tmp_path, saved, "map")).index


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('Point="b"', 'Point="bb"', "unknown point 'bb'"),
        ('"8000"', '"NaN"', "path 'ab': length is 'NaN'"),
        ('name="b"', 'name="a"', "two points are named 'a'"),
        ("</model>", "", "not valid XML"),
        ("<model", '<!DOCTYPE model [<!ENTITY a "b">]><model', "DOCTYPE"),
    ],
)
def test_a_bad_model_is_refused_with_the_cause(tmp_path, old, new, cause):
    assert cause in refusal(save(tmp_path, MODEL.replace(old, new), "map"))
