from robot_agent.core.events import Observed, StepEnded
from robot_agent.process.mailbox import OBSERVE_EVERY_S, Mailbox


def test_observations_are_merged_and_paced_but_never_overtake_an_ending():
    mailbox = Mailbox()
    mailbox.post(Observed(place="a", charge_wh=9))
    mailbox.post(Observed(charge_wh=8))
    assert mailbox.take(0) == [Observed(place="a", charge_wh=8)]
    mailbox.post(Observed(place="b"))
    assert (mailbox.take(0), mailbox.deadline) == ([], OBSERVE_EVERY_S)
    mailbox.post(StepEnded("done"))
    mailbox.post(Observed(place="c"))
    assert mailbox.take(0) == [Observed(place="b"), StepEnded("done"), Observed(place="c")]
