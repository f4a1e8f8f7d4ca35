"""The page for one place in Chromium, against a real daemon and real agents."""

import json
import signal

import pytest

from tests.support.browser import visit
from tests.support.busy_site import busy_site
from tests.support.callers import Callers
from tests.support.ward import auctioneer

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect
HOSTILE = "<img src=x onerror=alert(1)>\"'&/../?#"
PHONE = {"viewport": {"width": 360, "height": 700}}
FAILED_CALL = ["Failed to load resource"]


def test_one_delivery_from_the_wards_request_to_its_confirmation(browser, fleet):
    fleet.site.write_text(busy_site())
    callers = Callers(fleet, desk=["operator"], chemist=["requester", "pharmacy"])
    terms = ("--role", "requester", "--place", "ward", *callers.options)
    link = auctioneer("tokens", "create", "nurses", *terms).stderr.splitlines()[0].split()[-1]
    daemon = callers.daemon(fleet, "desk", speed=20)
    fleet.join(daemon, "r1")
    at_pharmacy = f"{daemon.url}/place?name=pharmacy#token={callers.secrets['chemist']}"
    with visit(browser, daemon.url + link, **PHONE) as ward, visit(browser, at_pharmacy) as chemist:
        ward.get_by_role("radio", name="drugs").focus()
        for key in ("Space", "Tab", *"From p", "Tab", "Tab", "Enter"):
            ward.keyboard.press(key.replace(" ", "Space"))
        expect(ward.locator("#request output")).to_contain_text("Requested: Drugs from pharmacy")
        assert "token" not in ward.url

        expect(ward.locator("#coming")).to_contain_text("r1 is waiting for someone at pharmacy")
        expect(ward.locator("#waiting button")).to_have_count(0)
        expect(chemist.locator("#leaving")).to_contain_text("Drugs to ward")
        chemist.get_by_role("button", name="Confirm it is loaded").click()

        expect(ward.locator("#news")).to_contain_text("Robot r1 is waiting here")
        ward.reload()
        ward.get_by_role("button", name="Confirm it is received").press("Enter")
        expect(ward.locator("#outcome")).to_be_focused()
        expect(ward.locator("#earlier")).to_contain_text("Drugs from pharmacy: Delivered")
        assert ward.evaluate("document.documentElement.scrollWidth") == 360

        ward.get_by_role("button", name="Again: Drugs from pharmacy").click()
        ward.get_by_role("button", name="Request", exact=True).click()
        expect(ward.locator("#coming")).to_contain_text("Drugs from pharmacy")
    first, again = daemon.get("/v1/missions")["missions"]
    assert (first["status"], first["custody"], again["family"]) == ("done", "handed_over", "drugs")
    confirmed = [
        (e["by"], e["place"]) for e in daemon.story(first["id"]) if e["kind"] == "confirmed"
    ]
    assert confirmed == [("chemist", "pharmacy"), ("nurses", "ward")]


def test_a_cancel_says_what_else_it_ends_and_hostile_names_stay_text(browser, fleet):
    site = fleet.site.read_text().replace("medication", json.dumps(HOSTILE))
    fleet.site.write_text(site.replace('"ward"', json.dumps(HOSTILE)))
    daemon = fleet.daemon(speed=1)
    daemon.submit(HOSTILE, destination=HOSTILE, family=HOSTILE)
    daemon.submit("next", "lab", "dock", after=HOSTILE)
    with visit(browser, f"{daemon.url}/place?name=nowhere", expected_errors=FAILED_CALL) as page:
        expect(page.locator("#unknown")).to_contain_text("no place called “nowhere”")
        page.get_by_role("link", name=HOSTILE).click()
        expect(page.locator("h1")).to_have_text(HOSTILE)
        page.locator("#coming").get_by_role("button", name="Cancel").click()
        expect(page.get_by_role("dialog")).to_contain_text("will be called off too: next")
        page.keyboard.press("Enter")
        assert daemon.mission("next")["status"] == "waiting"
        page.locator("#coming").get_by_role("button", name="Cancel").click()
        page.get_by_role("button", name="Yes, cancel it").click()
        expect(page.locator("#outcome")).to_contain_text("next is rejected")
        expect(page.locator("#earlier")).to_contain_text(HOSTILE)
        assert page.locator("img").count() == 0

        daemon.post("/v1/fleet/pause")
        expect(page.locator("#paused")).to_be_visible()
        daemon.send_signal(signal.SIGKILL)
        expect(page.locator("#banner")).to_contain_text("Lost the robots' system")


def test_a_tied_token_at_the_dashboard_leads_to_its_place_until_it_is_revoked(browser, fleet):
    callers = Callers(fleet, screen=["viewer", "lab"])
    daemon = fleet.daemon(*callers.options)
    with visit(browser, daemon.url, expected_errors=FAILED_CALL) as page:
        page.get_by_label("Token").fill(callers.secrets["screen"])
        page.keyboard.press("Enter")
        expect(page.locator("h1")).to_have_text("lab")
        expect(page.locator("#request")).to_be_hidden()
        callers.file.revoke("screen")
        expect(page.locator("#sign-in")).to_contain_text("has been revoked")
