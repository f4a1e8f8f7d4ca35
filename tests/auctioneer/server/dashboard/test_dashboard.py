"""The dashboard in Chromium, against a real daemon."""

import json
import signal
from datetime import datetime
from urllib.parse import quote
from zoneinfo import ZoneInfo

import pytest

from auctioneer.server.access.tokens import TokenFile
from tests.support.browser import visit
from tests.support.busy_site import busy_site
from tests.support.callers import Callers
from tests.support.fleet import until

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect
HOSTILE = "<img src=x onerror=alert(1)>\"'&/../?#"
FAILED_CALL = ["Failed to load resource"]


def open_story(page, name):
    page.locator("#missions").get_by_role("button", name=name, exact=True).click()
    expect(page.locator("#events")).to_contain_text("Requested")


def test_a_request_by_keyboard_on_a_phone_is_followed_live_to_its_story(browser, fleet):
    daemon = fleet.daemon(speed=1)
    fleet.join(daemon, "r1", "r2")
    with visit(browser, daemon.url, viewport={"width": 375, "height": 700}) as page:
        expect(page.locator("#link-state")).to_have_text("Live")
        page.locator("#request [name=family]").focus()
        for typed in ("medi", "phar", "ward"):
            page.keyboard.type(typed)
            page.keyboard.press("Tab")
        page.keyboard.type("Due")
        page.locator("#request [name=time]").fill("07:40")
        page.keyboard.press("Enter")
        expect(page.locator("#request output")).to_contain_text("Recorded as")
        (mission,) = daemon.get("/v1/missions")["missions"]
        due = datetime.fromtimestamp(mission["due"], ZoneInfo("Europe/Paris"))
        assert (mission["family"], mission["destination"], f"{due:%R}") == (
            "medication",
            "ward",
            "07:40",
        )
        expect(page.locator("#missions")).to_contain_text("r1")
        expect(page.locator("#map .robot")).to_have_count(2)
        assert page.evaluate("document.documentElement.scrollWidth") == 375
        open_story(page, mission["id"])
        expect(page.locator("#events tbody tr")).to_have_count(2)


def test_an_operator_edits_pins_drains_closes_settles_and_cancels(browser, fleet):
    daemon = fleet.daemon()
    (agent,) = fleet.join(daemon, "r1")
    daemon.submit("stuck", service_s=1e6)
    daemon.submit("m1", earliest_start=daemon.get("/v1/site")["now"] + 1e7)
    with visit(browser, daemon.url) as page:
        expect(page.locator("#fleet .track .late")).to_contain_text("stuck")
        open_story(page, "m1")
        page.locator("#edit [name=priority]").select_option("urgent")
        page.get_by_role("button", name="Change").click()
        expect(page.locator("#facts")).to_contain_text("urgent")
        page.locator("#pin [name=robot]").select_option("r2")
        page.get_by_role("button", name="Pin", exact=True).click()
        expect(page.locator("#events")).to_contain_text("r1 declined: pinned to r2")
        expect(page.locator("#alerts")).to_contain_text("No bidder")
        page.locator("#cancel").dblclick()
        expect(page.locator("#facts dd").first).to_have_text("cancelled")
        page.keyboard.press("Escape")

        page.get_by_role("button", name="drain r1").click()
        page.get_by_role("button", name="restore r1").click()
        page.locator("#close select").select_option(label="lift")
        page.get_by_role("button", name="Close", exact=True).click()
        expect(page.locator("#map .lift.closed")).to_have_count(2)
        page.get_by_role("button", name="Reopen").click()
        expect(page.locator("#closed")).to_have_text("None")

        agent.stop()
        fleet.forget("r1")
        fleet.agent("r1", daemon.bind)
        page.locator("#alerts").get_by_role("button", name="stuck needs a decision").click()
        page.get_by_role("button", name="Mark done").click()
        expect(page.locator("#facts dd").first).to_have_text("done")
        page.keyboard.press("Escape")
        page.locator("#filters [name=status]").select_option("")
        expect(page.locator("#missions tbody tr")).to_have_count(2)
        page.locator("#filters [name=search]").fill("STU")
        expect(page.locator("#missions tbody td:first-child")).to_have_text(["stuck"])


def test_an_operator_sees_loads_and_queues_and_pauses_frees_settles_and_reports(browser, fleet):
    fleet.site.write_text(busy_site(timeout_s=6, lift_s=1e4))
    callers = Callers(fleet, desk=["operator"])
    daemon = callers.daemon(fleet, "desk", speed=20)
    for name in ("p1", "p2", "p3"):
        daemon.submit(name, destination="lab", family="parcel", pinned_to="r1")
    rider, _ = fleet.join(daemon, "r1", "r2")
    until(lambda: daemon.robots()["r1"]["holds"])
    daemon.submit("next", destination="lab", pinned_to="r2")
    with visit(browser, daemon.url, expected_errors=FAILED_CALL) as page:
        page.get_by_label("Token").fill(callers.secrets["desk"])
        page.keyboard.press("Enter")
        r1 = page.locator("#fleet [data-key=r1].robot-row")
        expect(page.locator("#ways")).to_contain_text("lift: r1Waiting: r2")
        expect(page.locator("#map .queue")).to_have_text("1 for lift")
        expect(page.locator("#map [data-key=r1] .load")).to_have_count(3)
        expect(r1.locator(".full").first).to_contain_text("3/3")
        assert len({bar.get_attribute("y") for bar in r1.locator(".track [data-key]").all()}) == 3

        page.get_by_label("Floor shown").select_option("Floor 0")
        expect(page.locator("#map figure:visible")).to_have_count(1)
        names = page.locator("#map figure:visible .label")
        expect(names).to_have_count(3)
        page.get_by_label("Zoom in").click(click_count=3)
        expect(names).to_have_count(0)
        page.get_by_role("button", name="Fit").click()
        expect(names).to_have_count(3)

        page.get_by_role("button", name="Pause the fleet").click()
        expect(page.locator("#pause-state")).to_contain_text("Not yet stopped: r1.")
        rider.stop()
        expect(page.locator("#pause-state")).to_contain_text("may be moving: r1")
        page.get_by_role("button", name="Resume").dblclick()
        expect(page.locator("#paused")).to_be_hidden()
        expect(page.locator("#alerts")).to_contain_text("Robot lost")
        expect(r1).to_contain_text("last at pharmacy")
        expect(r1.locator(".loads button")).to_have_text(["p1", "p2", "p3"])
        r1.get_by_role("button", name="p2").click()
        page.get_by_role("button", name="Taken off").click()
        expect(page.locator("#facts")).to_contain_text("taken off")
        page.keyboard.press("Escape")
        r1.get_by_role("button", name="Free r1").click()
        assert daemon.robots()["r1"]["holds"] == ["lift"]
        r1.get_by_role("button", name="Press again").click()
        expect(page.locator("#ways")).to_contain_text("lift: r2")

        with page.expect_download() as saved:
            page.get_by_role("button", name="Save the report").click()
        assert "Test ward" in saved.value.path().read_text()


def test_stops_and_recurring_missions_are_asked_for_in_the_form(browser, fleet):
    daemon = fleet.daemon(speed=1)
    with visit(browser, daemon.url) as page:
        page.locator("#request [name=origin]").select_option("ward")
        page.get_by_text("More", exact=True).click()
        page.locator("#request [name=stop]").select_option("lab")
        page.locator("#request [name=cron]").fill("30 7 * * *")
        page.get_by_role("button", name="Request", exact=True).click()
        expect(page.locator("#recurring")).to_contain_text("ward → lab → ward: At 07:30")
        page.locator("#recurring").get_by_role("button", name="Remove").click()
        expect(page.locator("#recurring")).to_have_text("None")


def test_hostile_names_stay_text(browser, fleet):
    site = fleet.site.read_text().replace("medication", json.dumps(HOSTILE))
    for name in ("Test ward", "dock", "r1", "1", "lift"):
        site = site.replace(f'"{name}"', json.dumps(HOSTILE))
    fleet.site.write_text(site)
    daemon = fleet.daemon()
    fleet.agent(HOSTILE, daemon.bind, "--state", "hostile")
    daemon.submit(HOSTILE, HOSTILE, family=HOSTILE, service_s=1e6)
    daemon.submit("unwanted", capability=HOSTILE)
    daemon.await_status(quote(HOSTILE, safe=""), "running")
    with visit(browser, daemon.url) as page:
        open_story(page, HOSTILE)
        for part in ("#site-name", "#map", "#fleet", "#missions", "#facts", "#events"):
            expect(page.locator(part)).to_contain_text(HOSTILE)
        expect(page.locator("#alerts")).to_contain_text("<img")
        assert page.locator("img").count() == 0


def test_each_role_sees_its_own_controls(browser, fleet):
    tokens = TokenFile(fleet.folder / "access")
    secrets = {role: tokens.create(role, role) for role in ("viewer", "requester", "operator")}
    daemon = fleet.daemon("--access", tokens.path.parent)
    with visit(browser, daemon.url, expected_errors=FAILED_CALL) as page:
        for role, secret in secrets.items():
            page.get_by_label("Token").fill(secret)
            page.keyboard.press("Enter")
            expect(page.locator("#identity")).to_contain_text(role)
            expect(page.locator("#fleet")).to_be_visible()
            assert page.locator("#request").is_visible() == (role != "viewer")
            assert page.get_by_role("button", name="drain r1").is_visible() == (role == "operator")
            tokens.revoke(role)
            expect(page.locator("main")).to_be_hidden()


def test_it_says_when_it_has_lost_the_daemon_and_recovers_by_itself(browser, fleet):
    daemon = fleet.daemon(speed=1)
    with visit(browser, daemon.url, expected_errors=FAILED_CALL) as page:
        expect(page.locator("#link-state")).to_have_text("Live")
        daemon.send_signal(signal.SIGSTOP)
        expect(page.locator("#banner")).to_contain_text("Lost the daemon")
        daemon.send_signal(signal.SIGCONT)
        expect(page.locator("#banner")).to_be_hidden()
        assert page.locator("#clock").text_content().count("Paris") == 1
