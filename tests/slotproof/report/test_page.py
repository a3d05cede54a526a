"""The page in real Chromium."""

import pytest
from attrs import evolve

from slotproof import Band, Clique, Demand, Lightpath, Plan, check
from slotproof.jobs.render import render_html, render_svg
from slotproof.report.page import page as page_of
from slotproof.report.picture import picture_of
from tests.slotproof.report.looking import LIT, details, lit_links, pixel, spot
from tests.slotproof.report.samples import (
    CHAIN,
    GOOD,
    HOSTILE_NAMES,
    OVERLAPPING,
    PROVED,
    changed,
    hostile,
    long_chain,
    sharing,
    taking_turns,
)


def test_the_verdict_comes_first(visit):
    page = visit(render_html(CHAIN, OVERLAPPING))
    assert page.inner_text("body").split()[:2] == ["✕", "INVALID"]
    tops = [page.locator(part).bounding_box()["y"] for part in ("h1", "#violations", "#map")]
    assert tops == sorted(tops)


def test_hovering_lights_a_route_in_both_and_a_click_keeps_it(visit):
    page = visit(render_html(CHAIN, GOOD))
    assert pixel(page, "B → C", 0.1) != LIT
    page.hover("canvas", position=spot(page, "A → B", 0.1))
    assert (pixel(page, "B → C", 0.1), lit_links(page)) == (LIT, [0, 1])
    assert pixel(page, "B → C", 0.9) != LIT
    page.hover("h1")
    assert lit_links(page) == []
    page.click("#demands button:has-text('backup')")
    page.hover("h1")
    assert (pixel(page, "B → C", 0.9), lit_links(page)) == (LIT, [1])
    assert "slots 4 to 6" in details(page)


def test_a_violation_is_a_pattern_and_not_only_a_colour(visit):
    page = visit(render_html(CHAIN, OVERLAPPING))

    def contrast(start):
        greys = [sum(pixel(page, "B → C", start + step / 700)) for step in range(8)]
        return max(greys) - min(greys)

    assert contrast(0.55) > 100
    assert contrast(0.05) == 0


def test_the_keyboard_reaches_everything(visit):
    page = visit(render_html(CHAIN, changed(PROVED, "backup", start=3)))
    for _ in range(2):
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert "overlap in slot 3" in page.inner_text("[aria-pressed=true]")
    for _ in range(3):
        page.keyboard.press("Tab")
    assert page.evaluate("document.activeElement.id") == "map"
    for key, demand in [("ArrowRight", "video"), ("ArrowRight", "voice"), ("ArrowDown", "backup")]:
        page.keyboard.press(key)
        assert f"Demand {demand}" in details(page)
    page.keyboard.press("Escape")
    assert lit_links(page) == []
    for key in ("Tab", "Tab", "Tab", "ArrowDown"):
        page.keyboard.press(key)
    assert lit_links(page) == [1]


@pytest.mark.parametrize(
    ("plan", "links"), [(PROVED, [1]), (evolve(GOOD, certificate=Clique(7, ["video", "backup"])), [0, 1])]
)
def test_the_bound_is_shown(visit, plan, links):
    page = visit(render_html(CHAIN, plan))
    assert "Why no better plan exists" in page.inner_text("#reason")
    page.click("#show-bound")
    assert (pixel(page, "B → C", 0.9), lit_links(page)) == (LIT, links)
    assert pixel(page, "A → B", 0.8) != LIT


def test_among_ten_thousand_lightpaths_a_violation_is_one_click_away(visit):
    instance, plan = long_chain(201, 50)
    page = visit(render_html(instance, changed(plan, "d180-49", start=97)))
    assert page.evaluate("document.querySelectorAll('*').length") < 3000
    page.select_option("#order", "network")
    for _ in range(3):
        page.click("#zoom-in")

    def in_view(label, position):
        box, at = page.locator("#map").bounding_box(), spot(page, label, position)
        return 0 < at["x"] < box["width"] and 0 < at["y"] < min(box["height"], 800 - box["y"])

    assert not in_view("180 → 181", 0.975)
    page.click("#violations button")
    assert in_view("180 → 181", 0.975)
    assert page.locator("#topology .lit path").count() == 2
    page.fill("#search", "d20-7")
    page.click("#demands button")
    assert in_view("20 → 21", 0.145)
    assert pixel(page, "21 → 22", 0.141) == LIT


def test_hostile_names_stay_text_in_the_page(visit):
    page = visit(render_html(*hostile()))
    for button in page.locator("#violations button").all():
        button.dispatch_event("click")
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 2)
    assert page.evaluate("window.pwned") is None
    for part in ("header", "#violations", "#demands"):
        assert all(name in page.text_content(part) for name in HOSTILE_NAMES[:4])


def test_hostile_names_stay_text_in_the_figure(visit):
    page = visit(render_svg(*hostile()), "figure.svg")
    assert page.evaluate("document.querySelectorAll('script, img, parsererror').length") == 0
    assert HOSTILE_NAMES[0] in page.evaluate("document.documentElement.textContent")


def test_a_phone_needs_no_sideways_scrolling(visit):
    page = visit(render_html(CHAIN, changed(GOOD, "voice", width=10**9)))
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_an_empty_plan_has_a_page(visit):
    page = visit(render_html(evolve(GOOD, lightpaths=[])))
    page.press("#map", "ArrowDown")
    assert "no lightpaths at all" in page.inner_text("#violations")


def on_show(page):
    """The demands on each row of the map that has any."""
    script = """() => Object.fromEntries(map.order.map((row) => data.rows[row])
        .filter((row) => row.bars.length)
        .map((row) => [row.label, row.bars.map((bar) => data.lightpaths[bar.owner][0]).join()]))"""
    return page.evaluate(script)


def test_the_slider_shows_each_instant_and_the_charts_count(visit):
    page = visit(render_html(*taking_turns(), allow_blocked=True))
    assert page.input_value("#instant") == "2"
    assert page.inner_text("#peak") == "at most 8"
    assert "25 %" in page.inner_text("header dl")
    page.select_option("#core", "0")
    for time, demand in [("4.99", "early"), ("5", "late")]:
        page.fill("#slider", time)
        assert on_show(page) == {"A → B, core 0": demand, "B → C, core 0": demand}
    assert page.inner_text("#reading") == "4 slots booked · 1 of 4 requests blocked so far"
    assert all(page.locator(chart).bounding_box()["height"] > 40 for chart in ("#use", "#blocked"))
    page.press("#slider", "End")
    assert on_show(page) == {}
    page.click("#earlier")
    assert page.input_value("#instant") == "7"
    page.fill("#instant", "2.5")
    page.press("#instant", "Enter")
    page.select_option("#core", "1")
    assert set(on_show(page).values()) == {"beside"}


def test_a_violation_leads_to_its_instant_and_core(visit):
    page = visit(render_html(*taking_turns(late=1), allow_blocked=True))
    assert page.locator("#violations button").count() == 1
    page.select_option("#core", "0")
    page.press("#slider", "Home")
    assert page.evaluate("data.rows.flatMap((row) => row.marks).length") == 0
    page.click("#violations button")
    assert (page.input_value("#instant"), page.input_value("#core")) == ("5", "1")
    assert on_show(page)["A → B, core 1"] == "late,beside"
    assert page.evaluate("data.rows.flatMap((row) => row.marks).length") == 2


def test_a_blocked_request_leads_to_its_arrival_and_says_what_was_free(visit):
    instance, plan = taking_turns()
    page = visit(page_of(picture_of(instance, plan, check(instance, plan, explain_blocking=True))))
    page.fill("#search", "blocked")
    page.click("#demands button")
    assert page.input_value("#instant") == "3"
    assert "had room: slots 2 to 3 on A -> B -> C" in details(page)


@pytest.mark.parametrize("times", [(None, 4), (4, None), (4, 4), ("1/3", "2/3"), (10**18, 10**18 + 1)])
def test_odd_lifetimes_have_a_page(visit, times):
    arrives, departs = times
    instance = evolve(CHAIN, demands=[Demand("d", "A", "B", 1, arrives=arrives, departs=departs)])
    page = visit(render_html(instance, Plan([Lightpath("d", ["A", "B"], 0)])))
    page.press("#slider", "End")
    page.click("#demands button")
    assert on_show(page) == ({} if arrives == departs else {"A → B": "d"})
    assert "NaN" not in page.inner_html("#time")


@pytest.mark.parametrize("bands", [(), (Band("C", 0, 6), Band("L", 6, 6))])
def test_a_band_can_be_chosen(visit, bands):
    paths = [evolve(path, start=0, band="C" if path.demand == "video" else "L") for path in GOOD.lightpaths]
    page = visit(render_html(evolve(CHAIN, bands=bands), Plan(paths)))
    page.select_option("#band", "L")
    if bands:
        assert sum(pixel(page, "B → C", 0.05)) > sum(pixel(page, "B → C", 0.95))
    else:
        assert on_show(page) == {"A → B, band L": "voice", "B → C, band L": "backup"}


def test_backups_that_share_are_no_clash(visit):
    page = visit(render_html(*sharing()))
    assert page.evaluate("data.rows.find((row) => row.label === 'A → D').load") == 4
    page.click("#demands button:has-text('b2')")
    assert "shared backup of w2" in details(page)
    assert page.locator(".broken").count() == 0


def test_a_long_log_keeps_the_page_small(visit):
    demands = [Demand(f"r{n}", "A", "C", 1, arrives=n, departs=n + 10) for n in range(10_000)]
    paths = [Lightpath(f"r{n}", ["A", "B", "C"], n % 10 - (n == 9005)) for n in range(10_000)]
    html = render_html(evolve(CHAIN, demands=demands), Plan(paths))
    assert len(html) < 1_000_000
    page = visit(html)
    assert page.evaluate("document.querySelectorAll('*').length") < 1000
    page.press("#slider", "Home")
    page.click("#violations button >> nth=0")
    assert page.input_value("#instant") == "9005"
