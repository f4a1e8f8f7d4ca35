"""The example driver of the first release's manual, which must keep working."""

import json
from urllib.request import Request, urlopen

from robot_agent.drivers.interface import Driver, Failed, Stopped


class CartDriver(Driver):
    def __init__(self, context):
        super().__init__(context)
        self.url = context.settings["url"]

    def open(self):
        self.ask("status")

    def go_to(self, place, step):
        self.ask("drive", to=place)

    def carry_out(self, mission, step):
        if not self.ask("load", label=mission.id)["loaded"]:
            raise Failed(f"nothing to load at {mission.origin}", nothing_on_board=True)
        for place in (*mission.stops, mission.destination):
            self.ask("drive", to=place)
        self.ask("unload")

    def charge(self, step):
        self.ask("plug")
        while not step.stopping.wait(10):
            self.ask("status")
        self.ask("unplug")

    def stop(self):
        urlopen(Request(f"{self.url}/halt", b"{}"), timeout=5).close()

    def ask(self, verb, **body):
        with urlopen(
            Request(f"{self.url}/{verb}", json.dumps(body).encode()), timeout=900
        ) as reply:
            cart = json.load(reply)
        self.context.report(place=cart["place"], charge_wh=cart["wh"], capabilities=cart["modules"])
        if cart["halted"]:
            raise Stopped
        return cart
