"""What a layout says for orders comes through the site file."""

from math import pi

import pytest

from common.errors import InputError
from common.files.site_file import load_site
from common.model.own_layout import OwnEdge, OwnNode, RequiredAction
from tests.auctioneer.inputs.maps.test_lif import edge, layout, node, saved  # noqa: F401
from tests.support.ward import auctioneer

DOOR = {"actionType": "openDoor", "requirementType": "required", "blockingType": "SOFT"}
HORN = {"actionType": "horn", "requirementType": "OPTIONAL", "blockingType": "NONE"}


@pytest.fixture
def site(saved, tmp_path):  # noqa: F811
    door = DOOR | {"actionParameters": [{"key": "door id", "value": 'the "red" one'}]}
    plant = layout(
        "ground",
        [node("a", 0, theta=1.5 * pi) | {"mapId": 7}, node("b", 10)],
        [edge("a", "b", vehicleOrientation=pi, maxHeight=0, actions=[door, HORN]), edge("b", "a")],
        [{"stationId": "pharmacy", "interactionNodeIds": ["a"]}],
    )
    path = tmp_path / "site.toml"
    path.write_text(auctioneer("import-map", saved(plant)).stdout)
    return path


def test_ids_orientations_and_required_actions_are_kept_for_each_direction(site):
    own = load_site(site).map.layout.vda5050
    assert own.nodes == (
        OwnNode("a", "a", "7", -pi / 2),
        OwnNode("b", "b"),
        OwnNode("pharmacy", "a", "7", -pi / 2),
    )
    door = RequiredAction("openDoor", "SOFT", {"door id": 'the "red" one'})
    assert own.edges == (
        OwnEdge("a", "b", "a>b", pi, rotation_allowed=True, actions=(door,)),
        OwnEdge("b", "a", "b>a", rotation_allowed=True),
    )


def test_a_place_that_is_renamed_cannot_lose_its_ids_unnoticed(site):
    places, own = site.read_text().split("[map.vda5050]")
    site.write_text(places.replace('"pharmacy"', '"dispensary"') + "[map.vda5050]" + own)
    with pytest.raises(InputError, match=r"'pharmacy' is not in map\.places"):
        load_site(site)
