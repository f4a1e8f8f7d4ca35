"""Records to put straight into a store."""

from auctioneer.core.records import Changes, MissionRecord
from common.model.request import MissionRequest
from tests.support.corridor import corridor, mission


def record(name, **fields):
    request = MissionRequest(id=name, origin="a")
    return MissionRecord(mission=mission(corridor(), name, "a"), request=request, **fields)


def commit(store, *records, **others):
    store.commit(Changes({each.id: each for each in records}, **others), {})
