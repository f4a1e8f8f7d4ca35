"""Orders for missions that have ended."""


def test_a_mission_that_is_done_or_rejected_cannot_be_cancelled(fleet):
    daemon = fleet.daemon()
    daemon.submit("done")
    daemon.submit("cancelled", capability="flying")
    daemon.submit("rejected", after="cancelled")
    fleet.join(daemon, "r1")
    daemon.await_status("done", "done")
    names = ("cancelled", "cancelled", "done", "rejected")
    codes = [daemon.http.delete(f"/v1/missions/{name}").status_code for name in names]
    assert codes == [200, 200, 409, 409]
