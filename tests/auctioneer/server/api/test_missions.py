import json
from urllib.parse import quote

import jsonschema
import pytest

from auctioneer.server.api.guard import MAX_BODY_BYTES


def test_a_repeat_is_harmless_and_a_clash_is_refused_even_after_the_end(daemon):
    def send(**changes):
        return daemon.http.post("/v1/missions", json={"id": "once", "origin": "ward"} | changes)

    assert [send().status_code, send().status_code, send(origin="lab").status_code] == [
        201,
        200,
        409,
    ]
    assert [daemon.http.delete("/v1/missions/once").status_code for _ in range(2)] == [200, 200]
    assert (send().json()["status"], send(origin="lab").status_code) == ("cancelled", 409)
    assert daemon.http.patch("/v1/missions/once", json={"priority": "urgent"}).status_code == 409
    assert daemon.http.delete("/v1/missions/never").status_code == 404


@pytest.mark.parametrize(
    ("body", "field", "words"),
    [
        ("{}", "origin", "is required"),
        ('{"origin": "wart"}', "origin", "did you mean 'ward'"),
        ('{"origin": "ward", "destinaton": "lab"}', "destinaton", "did you mean 'destination'"),
        ('{"origin": "ward", "service_s": NaN}', "service_s", "must"),
        ('{"origin": "ward", "service_s": true}', "service_s", "must be a number"),
        ('{"origin": "ward", "due": 1800000000000}', "due", "not milliseconds"),
        ('{"origin": "ward", "due": -5}', "due", "Unix time"),
        ('{"origin": "ward", "id": "m1 "}', "id", "space around"),
        ('{"origin": "ward", "due": "soonish"}', "due", "soonish"),
        ('{"origin": "ward", "due": 20, "latest_end": 10}', "latest_end", "before due"),
        ('{"origin": "ward", "id": "a\\u0000"}', "id", "control character"),
        ('{"origin": "ward", "id": "\\ud800"}', "id", ""),
        ('{"origin": "ward", "after": "nothing"}', "after", "no mission 'nothing'"),
        ('{"origin": "ward", "pinned_to": "r9"}', "pinned_to", "unknown robot"),
        ("[]", "body", "JSON object"),
        ('{"origin"', "body", "not JSON"),
        pytest.param("[" * 100_000, "body", "JSON", id="deep"),
    ],
)
def test_an_invalid_request_names_its_field(daemon, body, field, words):
    answer = daemon.http.post("/v1/missions", content=body)
    assert (answer.status_code, answer.json()["field"]) == (422, field)
    assert words in answer.json()["detail"]


def test_an_oversized_request_is_refused(daemon):
    assert daemon.http.post("/v1/missions", content=b" " * (MAX_BODY_BYTES + 1)).status_code == 413


@pytest.mark.parametrize("name", ["a/b/pin", "50% 'off'; --", "é 病院", "bulk"])
def test_any_id_can_be_read_back(daemon, name):
    daemon.submit(name)
    assert daemon.mission(quote(name, safe=""))["id"] == name
    assert name in [each["id"] for each in daemon.get("/v1/missions", search=name)["missions"]]


def test_a_time_with_no_offset_is_in_the_sites_zone(daemon):
    assert daemon.submit("zoned", due="2030-07-01T12:00")["due"] == 1909130400


def test_a_time_of_day_is_the_coming_one(daemon):
    mission = daemon.submit("clocked", due="15:30")
    assert -2 * 3600 <= mission["due"] - mission["requested"] <= 23 * 3600


def test_an_edit_never_moves_a_given_earliest_start_and_records_what_it_clears(daemon):
    daemon.submit("edited", earliest_start="2030-07-01T12:00", due="2030-07-01T18:00")
    path = "/v1/missions/edited"
    mission = daemon.http.patch(path, json={"latest_end": "2030-07-01T11:00"}).json()
    assert mission["earliest_start"] == 1909130400
    edit = next(event for event in daemon.story("edited") if event["kind"] == "edited")
    assert edit["text"] == "latest_end = 2030-07-01 11:00:00, due cleared"
    assert daemon.http.patch(path, json={"preferred_start": "2030-07-01T10:00"}).status_code == 422


def test_a_bulk_is_judged_one_by_one_and_can_be_paged_through(daemon):
    missions = [{"id": f"page-{number}", "origin": "ward"} for number in range(250)]
    results = daemon.post("/v1/missions/bulk", missions=[*missions, {"origin": 7}, missions[0]])
    assert [result["code"] for result in results["results"]] == [201] * 250 + [422, 200]
    query, listed = {"search": "page-", "status": "waiting,done", "limit": 100}, []
    while True:
        page = daemon.get("/v1/missions", **query)
        listed += [mission["id"] for mission in page["missions"]]
        if not page["next_cursor"]:
            break
        query["cursor"] = page["next_cursor"]
    assert listed == [mission["id"] for mission in missions]
    assert daemon.http.get("/v1/missions?status=wating").status_code == 422
    assert daemon.metric("auctioneer_open_missions", status="waiting") >= 250


def read_until(lines, mission):
    events = []
    for line in lines:
        if line.startswith("data: "):
            events.append(json.loads(line[6:]))
            if events[-1]["mission"] == mission:
                return events
    raise AssertionError("the stream ended")


def test_the_stream_resumes_with_no_gap_and_no_repeat(daemon):
    with daemon.http.stream("GET", "/v1/events/stream") as stream:
        daemon.submit("first")
        last = read_until(stream.iter_lines(), "first")[-1]["id"]
    daemon.submit("second")
    with daemon.http.stream(
        "GET", "/v1/events/stream", headers={"Last-Event-ID": str(last)}
    ) as stream:
        events = read_until(stream.iter_lines(), "second")
    assert [event["id"] for event in events] == list(range(last + 1, last + 1 + len(events)))
    assert daemon.get("/v1/events", after=last, limit=len(events))["events"] == events


@pytest.mark.parametrize(
    ("method", "route", "body"),
    [
        ("post", "/v1/missions", {"id": "known", "origin": "ward"}),
        ("post", "/v1/missions", {"origin": "nowhere"}),
        ("post", "/v1/missions/bulk", {"missions": [{"origin": "ward"}, {"origin": "x"}]}),
        ("get", "/v1/missions", None),
        ("get", "/v1/missions/{id}", None),
        ("get", "/v1/stories/{id}", None),
        ("patch", "/v1/missions/{id}", {"priority": "urgent"}),
        ("post", "/v1/missions/{id}/pin", {"robot": "r1"}),
        ("post", "/v1/missions/{id}/settle", {"action": "done"}),
        ("post", "/v1/robots/{id}/drain", None),
        ("post", "/v1/links/close", {"name": "lift"}),
        ("post", "/v1/recurring", {"id": "r", "cron": "0 0 1 1 *", "mission": {"origin": "ward"}}),
        *(("get", f"/v1/{name}", None) for name in ["robots", "alerts", "site", "events", "me"]),
        ("get", "/healthz", None),
    ],
)
def test_requests_and_answers_match_the_published_schema(daemon, method, route, body):
    daemon.submit("known", "ward", None)
    schema = daemon.get("/openapi.json")
    operation, shared = schema["paths"][route][method], {"components": schema["components"]}
    answer = daemon.http.request(method, route.replace("{id}", "known"), json=body)
    checked = [(answer.json(), operation["responses"][str(answer.status_code)])]
    for document, part in checked + ([(body, operation["requestBody"])] if body else []):
        jsonschema.validate(document, part["content"]["application/json"]["schema"] | shared)
