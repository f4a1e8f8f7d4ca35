"""The first manual's example, grown as a site might have grown it under that release.

It uses every other name on that page, and has members of its own whose names now mean something.
"""

import json
from pathlib import Path

from whole_mission_cart import CartDriver

from robot_agent.drivers.interface import Driver, InputError


def misused(self, *_):
    Path("misused").touch()


class NamesakeCart(CartDriver):
    drive = act = follow = await_person = check = recover = misused
    notice_s = "soon"

    def __init__(self, context):
        super().__init__(context)
        if not context.settings_file.exists():
            raise InputError("no settings")

    def open(self):
        super().open()
        context, place = self.context, self.context.map.place("ward")
        context.report_fault("warming up")
        context.report_fault(None)
        self.note(
            "open",
            robot=[context.robot_id, context.robot.id, context.speed],
            ward=[place.x, place.y, place.floor, place.charger],
            route=context.route("dock", "ward", loaded=True),
        )

    def go_to(self, place, step):
        Driver.go_to(self, place, step)
        self.context.report(remaining_s=5)
        super().go_to(place, step)

    def carry_out(self, mission, step):
        Driver.carry_out(self, mission, step)
        names = ("id", "origin", "stops", "destination", "family", "capability", "service_s")
        begun = [step.id, step.place, step.charge_wh, step.stopping.is_set()]
        self.note("carry_out", mission=[getattr(mission, name) for name in names], step=begun)
        super().carry_out(mission, step)

    def resume(self, mission, step):
        self.note("resume", step=step.id)
        self.ask("unload")

    def close(self):
        self.note("close")

    def note(self, call, **details):
        Path(f"{call}.json").write_text(json.dumps(details))
