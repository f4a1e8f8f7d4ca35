"""The cart that the manual's example driver talks to, on loopback."""

import json
from http.server import BaseHTTPRequestHandler


class Cart(BaseHTTPRequestHandler):
    """It never reaches the lab: that trip blocks until it is halted."""

    def do_POST(self):
        cart, verb = self.server, self.path.strip("/")
        body = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        cart.verbs.append(verb)
        halted = body.get("to") == "lab" and cart.halt.wait()
        if verb == "halt":
            cart.halt.set()
        if not halted:
            cart.place = body.get("to", cart.place)
        self.send_response(500 if body.get("label") == "cursed" else 200)
        self.end_headers()
        state = {"place": cart.place, "wh": 100, "modules": cart.modules, "loaded": True}
        self.wfile.write(json.dumps(state | {"halted": halted}).encode())

    def log_message(self, *_):
        pass
