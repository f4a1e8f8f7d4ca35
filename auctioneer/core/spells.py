"""Noting what each robot does between its missions, so that a report can account for its time."""

from dataclasses import dataclass

from auctioneer.core.ledger import Ledger
from common.wire.messages import Activity, Status

# Every start waits a moment for its grant, which is not worth a note.
LEAST_S = 1.0
WORDS: dict[Activity, str] = {
    "moving": "drove empty to",
    "charging": "charged at",
    "waiting": "waited at",
}


@dataclass(slots=True)
class Spell:
    activity: Activity
    origin: str
    began: float
    # As last heard.
    place: str
    until: float


class Spells:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._present: dict[str, Spell] = {}

    def hear(self, status: Status) -> None:
        now, spell, activity = self._ledger.now, self._present.get(status.robot), status.activity
        # What a robot did while it was lost is not known.
        if spell and now - spell.until <= self._ledger.settings.robot_timeout_s:
            spell.place, spell.until = status.place, now
            queues = spell.activity == "moving" and _queues_on_its_way(status)
            if queues or activity == spell.activity:
                return
        if spell:
            self._note(status.robot, spell)
        self._present[status.robot] = Spell(activity, status.place, now, status.place, now)

    def _note(self, robot: str, spell: Spell) -> None:
        is_void = spell.activity == "moving" and spell.origin == spell.place
        if spell.activity in WORDS and spell.until - spell.began >= LEAST_S and not is_void:
            self._ledger.note(
                "spent",
                robot=robot,
                activity=spell.activity,
                place=spell.origin,
                to=spell.place,
                began=spell.began,
                ended=spell.until,
                text=f"{WORDS[spell.activity]} {spell.place}",
            )


def _queues_on_its_way(status: Status) -> bool:
    claim = status.claim
    return status.activity in ("idle", "waiting") and bool(claim and claim.token and claim.route)
