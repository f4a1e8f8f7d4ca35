"""A mission's numbers as one robot would do it, packed so that a call's table is quick to build."""

import struct

from common.model.vehicle import Job

# Rows of the table. The dates are moved by the duration, so that all compare with the end.
SOONEST_END, DATES, WEIGHTS = 0, slice(1, 5), slice(5, 9)
DURATION, IS_REAL, WORK, HOMING, IS_URGENT = range(9, 14)
ROWS = IS_URGENT + 1
PACKING = struct.Struct(f"{ROWS}d")
BLANK = PACKING.pack(-1e13, *[0.0] * (ROWS - 1))
# Stands for a trip with no path, since infinities would turn into NaN.
NO_PATH_S = 1e15


def pack_facts(job: Job, *, step: bool) -> bytes:
    mission = job.mission
    r1, r2, r3, r4 = mission.rewards
    weights = (-r2, -r1, -r4, -r3) if step else [rate / 60 for rate in mission.rates]
    starts = (job.release, mission.preferred_start, mission.latest_start)
    return PACKING.pack(
        *(start + job.duration_s for start in starts),
        *(mission.due, mission.latest_end, *weights),
        *(job.duration_s, 1.0, job.work_wh, job.homing_wh, mission.is_urgent),
    )
