"""The robot's answer to a call: its bids, or its quotes for a trade."""

from math import inf

from common.model.units import MAX_TEXT_LENGTH
from common.wire.messages import Bids, Call, Quotes
from common.wire.plans import Answer, Decline
from robot_agent.core.executor import Executor
from robot_agent.core.link import Link


def answer_to(
    call: Call, executor: Executor, link: Link, version: int, now: float
) -> Bids | Quotes:
    """It may change the plan."""
    plan, refusal, outset = executor.plan, executor.refusal(now), executor.outset(now)
    if outset.charge_wh < inf:
        # Standing by may have used up what the plan needs; prices assume that it can be done.
        plan.schedule(outset)
    header = {"robot": link.robot, "session": link.session, "epoch": link.epoch or ""}
    if call.trade:
        plan.time_cost = call.time_cost
        drops, changes = plan.quote(call.missions, outset, reordering=executor.trading)
        if refusal:
            changes[:, 1:] = inf
        matrix = changes.astype("<f8", copy=False).tobytes()
        return Quotes(**header, round=call.round, version=version, drops=drops, changes=matrix)
    answers: list[Answer]
    if refusal:
        lasting = executor.fault(now) is not None
        answers = [Decline(refusal[:MAX_TEXT_LENGTH], lasting)] * len(call.missions)
    else:
        answers = plan.bid(call.missions, outset)
    return Bids(**header, round=call.round, version=version, answers=tuple(answers))
