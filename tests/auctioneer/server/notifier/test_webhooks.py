"""A real daemon posting to a receiver on loopback."""

import base64
import hashlib
import hmac
import json
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from auctioneer.server.access.tokens import TokenFile
from auctioneer.server.store.database import open_database
from auctioneer.server.store.schema import missions
from auctioneer.server.webhooks.record import Webhook
from tests.support.fleet import site_text, until
from tests.support.ward import auctioneer, json_of


class Receiver(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.calls, self.answer = [], lambda path, notice: 204

    def taken(self, path):
        return [notice for at, status, notice, *_ in self.calls if (at, status) == (path, 204)]


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["content-length"]))
        status = self.server.answer(self.path, notice := json.loads(body))
        self.server.calls.append((self.path, status, notice, self.headers, body))
        self.send_response(status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def receiver():
    with Receiver() as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()


def test_the_signature_covers_the_id_the_time_and_the_body():
    key = b"k" * 32
    webhook = Webhook(id="w", url="", events=(), secret=f"whsec_{base64.b64encode(key).decode()}")
    digest = hmac.new(key, b"7.1700000000.{}", hashlib.sha256).digest()
    assert webhook.signed("7", 1700000000, b"{}") == {
        "webhook-id": "7",
        "webhook-timestamp": "1700000000",
        "webhook-signature": f"v1,{base64.b64encode(digest).decode()}",
    }


def test_a_ward_is_paged_for_its_own_delivery_while_another_receiver_hangs(fleet, receiver):
    fleet.site.write_text(site_text().replace("service_s = 10", 'confirm = ["destination"]'))
    daemon = fleet.daemon()
    released = threading.Event()
    receiver.answer = lambda path, _: 204 if path == "/ward" or released.wait() else 500
    daemon.post("/v1/webhooks", id="hung", url=f"{receiver.url}/hung")
    options = ("--place", "ward", "--url", daemon.url)
    secret = json_of("webhooks", "add", "ward", f"{receiver.url}/ward", *options)["secret"]
    fleet.join(daemon, "r1")
    daemon.submit("elsewhere", destination="lab")
    daemon.await_status("elsewhere", "done")
    daemon.submit("drugs", family="medication")
    until(lambda: any(notice["type"] == "awaiting" for notice in receiver.taken("/ward")))
    daemon.post("/v1/missions/drugs/confirm")
    until(lambda: receiver.taken("/ward")[-1]["type"] == "done")
    released.set()
    told = [notice for notice in receiver.taken("/ward") if notice["type"] != "alert"]
    assert [notice["type"] for notice in told] == ["arrived", "awaiting", "done"]
    assert told[1]["text"] == "r1 waits at ward for someone to confirm medication drugs"
    *_, headers, body = next(
        call for call in receiver.calls if call[0] == "/ward" and call[2] == told[0]
    )
    signer = Webhook(id="", url="", events=(), secret=secret)
    event = told[0]["event"]
    expected = signer.signed(
        f"{event['id']}-{round(event['at'] * 1000)}", headers["webhook-timestamp"], body
    )
    assert {name: headers[name] for name in expected} == expected
    assert secret not in daemon.output + json.dumps(daemon.get("/v1/webhooks"))


def test_alerts_outlast_a_failing_receiver_and_a_killed_daemon(fleet, receiver):
    daemon = fleet.daemon()
    receiver.answer = lambda *_: 307
    daemon.post("/v1/webhooks", id="pager", url=f"{receiver.url}/pager", events=["alert"])
    for name in ("refused", "m2"):
        daemon.submit(name, latest_start=daemon.get("/v1/pulse")["now"])
        until(lambda name=name: daemon.story(name)[-1]["kind"] == "alert")
        # The alert itself is over, so only its record can bring it to the receiver.
        daemon.http.delete(f"/v1/missions/{name}")
    until(lambda: daemon.get("/v1/alerts")["counts"]["webhook_failing"])
    assert "it answers 307" in auctioneer("webhooks", "list", "--url", daemon.url).stdout
    daemon.stop()
    receiver.answer = lambda _, notice: 422 if notice["event"]["mission"] == "refused" else 204
    daemon = fleet.daemon()
    until(lambda: "m2" in [notice["event"]["mission"] for notice in receiver.taken("/pager")])
    until(lambda: not daemon.get("/v1/alerts")["counts"]["webhook_failing"])
    assert [status for _, status, *_ in receiver.calls].count(422) == 1
    assert {path for path, *_ in receiver.calls} == {"/pager"}
    assert json_of("webhooks", "remove", "pager", "--url", daemon.url) == {"webhooks": []}


def test_a_missions_damaged_row_does_not_hold_up_the_events_after_it(fleet, receiver):
    daemon = fleet.daemon()
    receiver.answer = lambda *_: 500
    daemon.post("/v1/webhooks", id="log", url=f"{receiver.url}/log", events=["done"])
    fleet.join(daemon, "r1")
    for name in ("damaged", "sound"):
        daemon.submit(name)
        daemon.await_status(name, "done")
    daemon.stop()
    with closing(open_database(str(fleet.state))) as database, database.engine.begin() as writer:
        writer.execute(missions.update().filter_by(id="damaged").values(body="{"))
    receiver.answer = lambda *_: 204
    daemon = fleet.daemon()
    until(
        lambda: "sound" in str(receiver.taken("/log")) or daemon.logged("sending a webhook failed")
    )
    told = [(notice["text"], bool(notice["mission"])) for notice in receiver.taken("/log")]
    assert told[-2:] == [("damaged is done", False), ("mission sound is done at ward", True)]


def test_only_an_operator_sets_or_sees_one_and_bad_ones_are_refused(fleet, receiver):
    tokens = TokenFile(fleet.folder / "access")
    secrets = {role: tokens.create(role, role) for role in ("requester", "operator")}
    daemon = fleet.daemon("--access", tokens.path.parent)

    def add(**changes):
        return daemon.http.post("/v1/webhooks", json={"id": "w", "url": receiver.url} | changes)

    daemon.http.headers["Authorization"] = f"Bearer {secrets['requester']}"
    assert (add().status_code, daemon.http.get("/v1/webhooks").status_code) == (403, 403)
    daemon.http.headers["Authorization"] = f"Bearer {secrets['operator']}"
    bad = [("url", "pager"), ("url", "http://"), ("events", []), ("place", "wrd"), ("id", "a\0")]
    assert [add(**{name: value}).json()["field"] for name, value in bad] == [n for n, _ in bad]
    first, again, other = add(), add(), add(place="ward")
    assert [each.status_code for each in (first, again, other)] == [201, 200, 409]
    assert first.json()["secret"] == again.json()["secret"]
