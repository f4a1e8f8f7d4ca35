import dataclasses
import re
from datetime import UTC, datetime

import pytest

from auctioneer.analysis.report.run_page import write_report
from auctioneer.analysis.results.figures import summarise
from auctioneer.analysis.results.run import Crossing, EnergyUse, Move, Outcome, Stay
from common.model.layout import Layout, Place
from common.model.site import Family
from common.model.site_map import SiteMap
from tests.support.browser import chromium, visit
from tests.support.corridor import corridor, mission, robot, with_ways
from tests.support.runs import done, long_run, run_of

SITE = corridor(robot("r1"), robot("r2"))
HOSTILE = "</script><!--<script><img src=x onerror=alert(1)>\"'{a|b}{{7*7}}\u2028"
SHIFT = run_of(
    SITE,
    done(mission(SITE, "prompt", "a", "b", family="cleaning"), 0, 100),
    done(mission(SITE, "tardy", "c", "d", priority="urgent"), 200, 300),
    Outcome(mission(SITE, "stuck", "island"), "waiting", reason="no path to island"),
    Outcome(mission(SITE, "dropped", "a"), "interrupted", "r2", 250, None, "r2 was lost"),
    moves=[Move("r1", "b", "c", 100, 200)],
    charges=[Stay("r2", "a", 0, 100)],
    waits=[Stay("r2", "a", 100, 200)],
    energy=[EnergyUse("r1", 0, 300, 30, 10), EnergyUse("r2", 0, 300, 5, float("inf"))],
)


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def report(browser, tmp_path):
    def open_report(run, **options):
        write_report(run, summarise(run), tmp_path / "report.html")
        return visit(browser, (tmp_path / "report.html").as_uri(), offline=True, **options)

    return open_report


def words(page, selector):
    return " ".join(page.inner_text(selector).split())


def point_at(page, seconds, lane, down=0.5):
    """Returns the name of the colour that is drawn there."""
    page.locator("#timeline").scroll_into_view_if_needed()
    x, y, shade = page.evaluate(
        """async ([seconds, lane, down]) => {
          await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
          const [x, middle] = timeline.chart.convertToPixel("grid", [toAxis(seconds), lane]);
          const y = middle + ((down - 0.5) * lanesHeight()) / data.lanes.length;
          const canvas = document.querySelector("#timeline canvas");
          const [r, g, b] = canvas.getContext("2d").getImageData(x, y, 1, 1).data;
          const hex = `#${((r << 16) | (g << 8) | b).toString(16).padStart(6, "0")}`;
          const { left, top } = canvas.getBoundingClientRect();
          return [left + x, top + y, KINDS.find(({ shade }) => colour(shade) === hex)?.shade];
        }""",
        [seconds, lane, down],
    )
    page.mouse.move(x, y)
    return shade


def chart_card(page, chart, across=0.5, down=0.5):
    box = page.locator(chart).bounding_box()
    page.hover(chart, position={"x": box["width"] * across, "y": box["height"] * down})
    return words(page, f"{chart} .card")


def test_every_part_shows_the_runs_figures(report):
    with report(SHIFT) as page:
        assert words(page, "#on-time") == "On time 25.0% 1 ended late"
        assert words(page, "#done") == "Done 2 2 not done, 0 cancelled"
        assert "cleaning 1 100.0% - 0.00" in words(page, "#families")
        assert "urgent 1 0.0% 3 min 20 s 66.67" in words(page, "#priorities")
        assert "waiting no path to island" in words(page, "#not-done")
        assert re.search("tardy .* Fleet busy .* 1 min 40 s on 1", words(page, "#worst"))
        assert "From 00:00 On time 1 Late 1 Not done 2" in chart_card(page, "#hours")
        assert "r1 Missions done 2 On a mission 66.6%" in chart_card(page, "#utilisation", down=0.4)
        assert chart_card(page, "#energy", down=0.4) == (
            "r1 Work 30 Wh Budget 10 Wh Over budget 20 Wh, in 1 of 1 periods"
        )


def test_each_bar_has_its_colour_and_its_details(report):
    with report(SHIFT) as page:
        for seconds, lane, shade, details in [
            (50, 0, "mission", "prompt Family cleaning Robot r1 Route a → b .* on time"),
            (150, 0, "empty", "Empty trip Robot r1 Route b → c Start 00:01:40"),
            (250, 0, "late", "tardy .* Result 3 min 20 s late Cost 66.67"),
            (50, 1, "charging", "Charging Robot r2 Place a"),
            (150, 1, "waiting", "Waiting Robot r2"),
            (250.3, 1, "unserved", "dropped .* Result interrupted"),
        ]:
            assert point_at(page, seconds, lane) == shade
            assert re.match(details, words(page, "#details"))
        assert point_at(page, 225, 1) is None
        assert page.is_hidden("#details")


def test_missions_that_ride_together_each_have_a_bar_above_how_full_the_robot_is(report):
    site = with_ways(corridor(robot("r1", capacity=2), robot("r2")), lift=("bc", 1))
    run = run_of(
        site,
        done(mission(site, "long", "a", "d", load=1, due=900), 0, 400),
        done(mission(site, "short", "b", "c", 100.0, load=1), 100, 300),
        done(mission(site, "bed", "d", "e", due=900), 400, 500),
        passages=[Crossing("r1", "lift", "b", "c", 100, 200, 300)],
    )
    with report(run) as page:
        for seconds, down, shade, details in [
            (150, 0.52, "mission", "long .* Load 1 of 2 Rides with short"),
            (150, 0.28, "late", "short .* Rides with long"),
            (450, 0.28, "mission", "bed "),
            (150, 0.1, "queue", "Queueing Robot r1 Way lift"),
            (150, 0.75, "fill", "On board: 2 of 2 Robot r1 Missions long, short"),
            (50, 0.75, None, "On board: 1 of 2"),
            (50, 0.88, "fill", "On board: 1 of 2"),
            (450, 0.75, "fill", "On board: 2 of 2 Robot r1 Missions bed"),
        ]:
            assert point_at(page, seconds, 0, down) == shade
            assert re.match(details, words(page, "#details"))
        assert "lift 1 1 20.0% 1 min 40 s 1 min 40 s" in words(page, "#ways")
        assert words(page, ".by-hour") == "Way 00:00 lift 20% 100 s 100 s"
        assert "Queue for a way" in words(page, "#worst")
        page.click("#worst button")
        assert words(page, "#details strong") == "short"


def test_zooming_redraws_the_bars(report):
    with report(SHIFT) as page:
        page.click("#zoom-in")
        assert words(page, "#window") == "Showing 00:01:15 to 00:03:45."
        assert [point_at(page, seconds, 0) for seconds in (95, 105)] == ["mission", "empty"]
        page.click("#zoom-reset")
        assert words(page, "#window") == "Showing 00:00:00 to 00:05:00."
        point_at(page, 150, 0)
        page.keyboard.down("Control")
        page.mouse.wheel(0, -300)
        page.locator("#window", has_not_text="00:05:00").wait_for()


def test_the_wheel_alone_scrolls_the_page(report):
    with report(SHIFT) as page:
        point_at(page, 150, 0)
        with page.expect_console_message(lambda message: message.text == "scrolled"):
            page.evaluate("addEventListener('scroll', () => console.log('scrolled'))")
            page.mouse.wheel(0, 200)
        assert words(page, "#window") == "Showing 00:00:00 to 00:05:00."


def test_any_of_thirty_thousand_missions_can_be_found(report):
    with report(long_run(30_000)) as page:
        assert page.locator("#worst tbody tr").count() == 20
        worst = page.locator("#worst button").first
        worst.click()
        assert words(page, "#details strong") == worst.inner_text()
        page.fill("#find input", "m29999")
        page.keyboard.press("Enter")
        assert words(page, "#details").startswith("m29999 Robot r19")


def test_times_are_the_sites_across_a_change_of_the_clocks(report):
    site = dataclasses.replace(SITE, timezone="Europe/Paris")
    at = datetime(2025, 3, 30, 0, 59, tzinfo=UTC).timestamp()
    run = run_of(site, done(mission(site, "m", "a", "b", at), at, at + 100), dated=True)
    with report(run, timezone_id="America/Denver") as page:
        span = "2025-03-30 01:59:00 to 2025-03-30 03:00:40"
        assert span in words(page, "header")
        assert words(page, "#window") == f"Showing {span}."


def test_hostile_text_stays_text(report):
    site = dataclasses.replace(
        SITE,
        name=HOSTILE,
        map=SiteMap(Layout((Place(HOSTILE, 0.0, 0.0),))),
        families={HOSTILE: Family()},
        priorities={HOSTILE: 2.0},
        robots={HOSTILE: robot(HOSTILE, HOSTILE)},
    )
    job = mission(site, HOSTILE, HOSTILE, family=HOSTILE, priority=HOSTILE, service_s=100)
    run = run_of(
        site,
        done(job, 100, 200, HOSTILE),
        Outcome(job, "rejected", reason=HOSTILE),
        energy=[EnergyUse(HOSTILE, 0, 200, 30, 10)],
        passages=[Crossing(HOSTILE, HOSTILE, HOSTILE, HOSTILE, 0, 90, 100)],
    )
    with report(run) as page:
        assert page.text_content("h1") == HOSTILE
        assert page.text_content("#not-done .prose") == HOSTILE
        assert page.text_content("#ways tbody th") == HOSTILE
        page.click("#worst button")
        assert page.text_content("#details").count(HOSTILE) == 5
        for chart in ("#utilisation", "#energy"):
            assert chart_card(page, chart, down=0.55).startswith(HOSTILE.strip())
        assert page.locator("img").count() == 0


@pytest.mark.parametrize("robots", [{}, SITE.robots])
def test_a_run_with_nothing_in_it_fits_a_phone(report, robots):
    run = run_of(dataclasses.replace(SITE, robots=robots))
    with report(run, viewport={"width": 390, "height": 800}, color_scheme="dark") as page:
        assert "No mission that was done was late" in words(page, "#worst")
        assert "No energy was counted" in words(page, "#energy-section")
        assert page.evaluate("document.documentElement.scrollWidth") == 390
