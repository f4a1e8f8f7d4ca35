"""Tokens that are tied to a place, and who may confirm."""

import pytest

from auctioneer.server.access.tokens import TokenFile
from common.errors import InputError
from tests.support.busy_site import busy_site
from tests.support.callers import Callers
from tests.support.fleet import until

OPEN_TO_A_PLACE = {"/v1/me", "/v1/pulse", "/v1/site"}


def test_an_operators_token_cannot_be_tied(tmp_path):
    with pytest.raises(InputError, match="whole site"):
        TokenFile(tmp_path).create("desk", "operator", "ward")


def test_a_tied_token_sees_and_asks_for_its_own_place_alone(fleet):
    callers = Callers(fleet, desk=["operator"], nurses=["requester", "ward"])
    daemon = callers.daemon(fleet, "desk", speed=1)
    daemon.submit("ours")
    daemon.submit("calling", destination="lab", stops=["ward"])
    daemon.submit("theirs", destination="lab")
    paths = daemon.get("/openapi.json")["paths"]
    daemon.http.headers.update(callers.header("nurses"))

    def code(path):
        return daemon.http.get(path).status_code

    plain = [
        path for path in paths if "get" in paths[path] and path.startswith(("/v1", "/metrics"))
    ]
    asked = {path: code(path.replace("{id}", "theirs") + "?name=lab") for path in plain}
    assert {path for path, status in asked.items() if status != 403} == OPEN_TO_A_PLACE
    assert [code("/v1/missions/ours"), code("/v1/stories/calling")] == [200, 200]
    for path in ("/v1/place", "/v1/place/recent"):
        listed = daemon.get(path, name="ward")["missions"]
        assert {each["id"] for each in listed} == {"ours", "calling"}
    assert daemon.http.delete("/v1/missions/ours").status_code == 403
    asks = [{"origin": "ward", "destination": "lab"}, {"origin": "lab"}]
    assert [daemon.http.post("/v1/missions", json=ask).status_code for ask in asks] == [201, 403]
    assert [r["code"] for r in daemon.post("/v1/missions/bulk", missions=asks)["results"]] == [
        201,
        403,
    ]


def test_a_requester_confirms_for_its_own_missions_and_its_own_place(fleet):
    fleet.site.write_text(busy_site())
    callers = Callers(
        fleet,
        author=["requester"],
        stranger=["requester"],
        nurses=["requester", "ward"],
        screen=["viewer", "pharmacy"],
    )
    daemon = callers.daemon(fleet, "author")

    def confirm(name, **body):
        path = "/v1/missions/m1/confirm"
        return daemon.http.post(path, json=body or None, headers=callers.header(name)).status_code

    def await_robot_at(place):
        until(lambda: (daemon.mission("m1")["awaiting"] or {}).get("place") == place)

    daemon.submit("m1", family="drugs")
    assert confirm("author") == 409
    fleet.join(daemon, "r1")
    await_robot_at("pharmacy")
    assert [confirm(name) for name in ("stranger", "nurses", "screen")] == [403, 403, 403]
    assert confirm("nurses", at="destination") == 409
    assert confirm("author") == 200
    await_robot_at("ward")
    assert confirm("author", at="origin") == 200
    assert daemon.mission("m1")["phase"] == "awaiting_confirmation"
    assert confirm("nurses") == 200
    daemon.await_status("m1", "done")
    assert confirm("nurses") == 200
    assert [e["by"] for e in daemon.story("m1") if e["kind"] == "confirmed"] == ["author", "nurses"]
