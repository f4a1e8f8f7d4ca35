import pytest

from auctioneer.server.access.tokens import TokenFile


@pytest.mark.parametrize(
    "headers", [{"Origin": "http://evil.example"}, {"Origin": "null"}, {"Host": "evil.example"}]
)
def test_a_foreign_page_can_neither_submit_nor_read(daemon, headers):
    body = {"id": "foreign", "origin": "ward"}
    assert daemon.http.post("/v1/missions", json=body, headers=headers).status_code == 403
    assert daemon.http.get("/v1/missions", headers=headers).status_code == 403
    assert (
        daemon.http.get("/v1/missions/foreign", headers={"Origin": daemon.url}).status_code == 404
    )


def test_each_role_may_do_what_it_is_for_and_is_named_in_the_history(fleet):
    tokens = TokenFile(fleet.folder / "access")
    roles = {"screen": "viewer", "ward": "requester", "lab": "requester", "desk": "operator"}
    secrets = {name: tokens.create(name, role) for name, role in roles.items()}
    daemon = fleet.daemon("--access", tokens.path.parent)

    def status(name, method, path, body=None):
        headers = {"Authorization": f"Bearer {secrets.get(name, 'wrong')}"}
        return daemon.http.request(method, path, json=body, headers=headers).status_code

    mission = {"id": "m1", "origin": "ward"}
    assert [daemon.http.get(path).status_code for path in ("/healthz", "/metrics")] == [200, 401]
    assert [status(name, "GET", "/v1/robots") for name in ("nobody", "screen")] == [401, 200]
    assert [status(n, "POST", "/v1/missions", mission) for n in ("screen", "ward")] == [403, 201]
    assert [status(n, "POST", "/v1/robots/r1/drain") for n in ("ward", "desk")] == [403, 200]
    assert [status(name, "DELETE", "/v1/missions/m1") for name in ("lab", "ward")] == [403, 200]
    assert status("ward", "POST", "/v1/missions", {"origin": "ward", "pinned_to": "r1"}) == 403
    tokens.revoke("ward")
    assert status("ward", "GET", "/v1/robots") == 401
    daemon.http.headers["Authorization"] = f"Bearer {secrets['screen']}"
    orders = [(e["kind"], e["by"]) for e in daemon.get("/v1/events")["events"] if e["by"]]
    assert orders == [("requested", "ward"), ("drained", "desk"), ("cancelled", "ward")]
    assert not any(secret in daemon.output for secret in secrets.values())
