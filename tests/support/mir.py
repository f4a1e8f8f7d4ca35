"""As much of MiR's REST API as the driver uses, on loopback. The test moves the robot along."""

import base64
import hashlib
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

LOGIN = b"auction:" + hashlib.sha256(b"sesame").hexdigest().encode()
MISSIONS = ("Go", "Load", "Unload", "Charge", "Ask")
SETTINGS = """
url = "URL"
username = "auction"
password_file = "password"
move = { mission = "Go", parameters = { to = "{position}" } }
charge = { mission = "Charge" }
actions.origin = [{ mission = "Load", parameters = { label = "{mission}" } }]
actions.destination = [{ mission = "Unload" }]
timeouts = { poll_s = 0.02, answer_s = 5 }
"""


class Handler(BaseHTTPRequestHandler):
    def answer(self):
        robot, size = self.server.robot, int(self.headers.get("Content-Length") or 0)
        body = json.loads(self.rfile.read(size) or "null")
        if robot.is_away:
            return
        code, reply = 401, {"error_human": "Unauthorized"}
        if self.headers["Authorization"] == f"Basic {base64.b64encode(LOGIN).decode()}":
            with robot.lock:
                code, reply = robot.serve(self.command, self.path.split("/")[3:], body)
        if self.command == "POST" and robot.loses_answers:
            return
        self.send_response(code)
        self.end_headers()
        self.wfile.write(b"" if reply is None else json.dumps(reply).encode())

    do_GET = do_POST = do_PUT = do_DELETE = answer

    def log_message(self, *_):
        pass


class Mir:
    def __init__(self, directory, places):
        self.positions = {
            f"p-{p.name}": {"name": p.name, "pos_x": p.x, "pos_y": p.y, "map_id": "m"}
            for p in places
        }
        self.spot, self.state, self.errors = (places[0].x, places[0].y), 3, []
        self.queue, self.writes, self.lock = [], [], threading.RLock()
        # The missions that last until the test ends them; others end when they are looked at.
        self.slow = {"Charge", "Ask"}
        self.is_away = self.loses_answers = False
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self._server.robot = self
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()
        (directory / "password").write_text("sesame\n")
        self.settings = SETTINGS.replace("URL", f"http://127.0.0.1:{self._server.server_port}")

    def stop(self):
        self._server.shutdown()
        self._server.server_close()

    @property
    def live(self):
        return next((entry for entry in self.queue if entry["state"] == "Executing"), None)

    @property
    def history(self):
        return [
            (e["mission_id"][2:], *(p["value"] for p in e.get("parameters", ())), e["state"])
            for e in self.queue
        ]

    def end(self, state="Done"):
        with self.lock:
            entry = self.live
            if state == "Done" and entry["mission_id"] == "m-Go":
                position = self.positions[entry["parameters"][0]["value"]]
                self.spot = position["pos_x"], position["pos_y"]
            entry.update(state=state, message="ActionList was executed" if state == "Done" else "")

    def serve(self, method, path, body):
        if method != "GET":
            self.writes.append((method, *path))
        match method, path:
            case "GET", ["status"]:
                state = 5 if self.live and self.state == 3 else self.state
                position = dict(zip("xy", self.spot, strict=True))
                status = {"state_id": state, "position": position, "map_id": "m"}
                return 200, status | {"battery_percentage": 60.0, "errors": self.errors}
            case "PUT", ["status"]:
                # As on the real one, a cleared error leaves it paused.
                self.errors, self.state = [], 4 if body.get("clear_error") else body["state_id"]
                return 200, {}
            case "GET", ["missions"]:
                return 200, [{"guid": f"m-{name}", "name": name} for name in MISSIONS]
            case "GET", ["positions"]:
                return 200, [{"guid": k, "name": v["name"]} for k, v in self.positions.items()]
            case "GET", ["positions", guid]:
                return 200, self.positions[guid]
        return self._serve_queue(method, path, body)

    def _serve_queue(self, method, path, body):
        if self.live and self.state == 3 and self.live["mission_id"][2:] not in self.slow:
            self.end()
        match method, path:
            case "GET", ["mission_queue"]:
                return 200, [{"id": entry["id"], "state": entry["state"]} for entry in self.queue]
            case "POST", ["mission_queue"]:
                self.queue.append(body | {"id": len(self.queue), "state": "Executing"})
                return 201, {"id": self.queue[-1]["id"], "state": "Pending"}
            case "GET", ["mission_queue", number]:
                return 200, self.queue[int(number)]
            case "DELETE", ["mission_queue", number]:
                if self.queue[int(number)] is self.live:
                    self.end("Aborted")
                return 204, None
        return 404, {"error_human": "Not found"}
