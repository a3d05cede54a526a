"""The page's figures stay right, and its answers in view, whatever is picked, moved or chosen."""

import pytest
from attrs import evolve

import slotproof
from slotproof import Demand, Disjoint, Instance, Lightpath, Link, LinkWeights, Plan, check, render_html
from slotproof.report.page import page as page_of
from slotproof.report.picture import picture_of
from tests.conftest import ROOT
from tests.slotproof.report.looking import LIT, details, lit_links, pixel, spot
from tests.slotproof.report.samples import CHAIN, GOOD, OVERLAPPING, drawn, sharing, taking_turns

PARTNER = [255, 233, 179]


def in_time(*rows):
    """The page of a chain A-B-C. A row has an id, a route, a first slot, a width and two times."""
    demands = [Demand(name, r[0], r[-1], width, arrives=a, departs=d) for name, r, _, width, a, d in rows]
    lightpaths = [Lightpath(name, list(route), start) for name, route, start, *_ in rows]
    return render_html(Instance([Link("A", "B"), Link("B", "C")], demands), Plan(lightpaths))


SHIFTING = ("early", "AB", 0, 6, 0, 5), ("low", "BC", 0, 2, 0, 5), ("late", "BC", 0, 4, 5, 9)


def go_to(page, time):
    page.fill("#instant", str(time))
    page.press("#instant", "Enter")


def listed(page, name="demands"):
    return page.locator(f"#{name} button b").all_inner_texts()


def top_row(page):
    return page.evaluate("data.rows[map.order[0]].label")


def test_a_picked_link_follows_the_time_with_its_load_and_its_demands(visit):
    page = visit(in_time(*SHIFTING))
    page.locator("#topology .edge").nth(1).dispatch_event("click")
    assert ("B → C: load 2" in details(page), listed(page)) == (True, ["low"])
    go_to(page, 6)
    assert ("B → C: load 4" in details(page), listed(page)) == (True, ["late"])
    page.click("#on-link")
    assert listed(page) == ["early", "low", "late"]


def test_busiest_first_stays_true(visit):
    page = visit(in_time(*SHIFTING))
    page.select_option("#order", "load")
    assert top_row(page) == "A → B"
    go_to(page, 6)
    assert top_row(page) == "B → C"
    page.click("#demands button:has-text('early')")
    assert (top_row(page), page.input_value("#order")) == ("A → B", "load")


def test_the_order_comes_back_when_a_gathered_route_is_let_go(visit):
    links = [Link(n, n + 1) for n in range(60)]
    demands = [Demand("wide", 30, 31, 9), Demand("long", 0, 60, 1)]
    paths = [Lightpath("wide", [30, 31], 1), Lightpath("long", range(61), 0)]
    page = visit(render_html(Instance(links, demands), Plan(paths)))
    page.click("#demands button:has-text('long')")
    assert (top_row(page), page.input_value("#order")) == ("0 → 1", "picked")
    page.click("#demands button:has-text('long')")
    assert (top_row(page), page.input_value("#order")) == ("30 → 31", "load")


def test_after_back_the_controls_and_the_map_agree(visit, saved):
    page = visit(render_html(*taking_turns(), allow_blocked=True))
    page.select_option("#core", "1")
    page.fill("#search", "beside")
    go_to(page, 7)
    page.goto(saved("other.html", "<p>other").as_uri())
    page.go_back()
    core, search = page.input_value("#core"), page.input_value("#search")
    assert page.evaluate("map.order.length") == (4 if core else 8)
    assert len(listed(page)) == (1 if search else 4)
    assert page.input_value("#instant") == page.evaluate("time.labels[time.step]")
    assert float(page.input_value("#slider")) == page.evaluate("time.times[time.step]")


def test_shared_backups_count_once_in_time_too(visit):
    instance, plan = sharing()
    timed = evolve(instance, demands=[evolve(d, arrives=0, departs=5) for d in instance.demands])
    page = visit(render_html(timed, plan))
    assert "16 slots booked" in page.inner_text("#reading")
    assert "A → D: peak load 4" in page.locator("#topology .edge title").nth(4).text_content()


def test_a_disjointness_violation_is_marked_on_every_common_link(visit):
    links = [Link(*ends) for ends in ("AB", "BC", "CD")]
    demands = [Demand("x", "A", "D", 1), Demand("y", "C", "A", 1)]
    plan = Plan([Lightpath("x", list("ABCD"), 0), Lightpath("y", list("CBA"), 0)])
    page = visit(render_html(Instance(links, demands, disjoint=[Disjoint(["x", "y"])]), plan))
    marked = page.evaluate("data.rows.filter((row) => row.marks.length).map((row) => row.label)")
    assert marked == ["A → B", "B → A", "B → C", "C → B"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [({}, "Whatever the routes"), ({"routes": [["A", "B"]]}, "On the routes that the instance lists")],
)
def test_the_argument_says_which_routes_and_that_it_counts_guard_bands(visit, keys, words):
    instance = Instance([Link("A", "B")], [Demand(name, "A", "B", 2, **keys) for name in "xy"], guard=1)
    plan = Plan([Lightpath("x", ["A", "B"], 0), Lightpath("y", ["A", "B"], 3)], certificate=LinkWeights(5))
    argument = visit(render_html(instance, plan)).inner_text("#reason p")
    assert argument.startswith(words)
    assert "counts the guard bands, which the loads in the picture do not" in argument


def test_a_picked_demand_lights_its_backup_in_another_style(visit):
    page = visit(render_html(*sharing()))
    page.click("#demands button:has-text('w1') >> nth=0")
    assert (pixel(page, "A → B", 0.1), pixel(page, "D → B", 0.1)) == (LIT, PARTNER)
    assert lit_links(page) == [0, 3, 4]


def test_the_choice_of_core_holds_for_the_list_and_the_topology(visit):
    page = visit(render_html(*taking_turns(), allow_blocked=True))
    title = page.locator("#topology .edge title").first
    assert "peak load 4" in title.text_content()
    page.select_option("#core", "1")
    assert (listed(page), "peak load 2" in title.text_content()) == (["beside", "refused"], True)


def test_violations_are_found_by_demand_and_by_time(visit):
    rows = [(f"{name}{n}", "AB", 0, 1, 10 * n, 10 * n + 5) for n in (1, 2, 11) for name in "uv"]
    page = visit(in_time(*rows))
    for typed, count in [
        ("", 3),
        ("u1", 1),
        ("22.5", 1),
        ("17", 0),
        ("u2 21", 1),
        ("u1 21", 0),
        ("link A", 3),
    ]:
        page.fill("#fault-search", typed)
        assert len(listed(page, "violations")) == count, typed


def test_a_hatch_picks_its_violation_which_stays_through_a_move_and_a_zoom(visit):
    rows = ("first", "AB", 0, 3, 0, 5), ("u", "BC", 200, 4, 0, 5), ("v", "BC", 200, 4, 0, 5)
    page = visit(in_time(*rows))
    page.click("canvas", position=spot(page, "B → C", page.evaluate("marksOf[0][0].from + 0.002")))
    page.hover("canvas", position=spot(page, "A → B", 0.002))
    assert details(page).startswith("overlap")
    for _ in range(3):
        page.click("#zoom-in")
    assert page.evaluate("map.left <= map.x(marksOf[0][0].from) && map.x(marksOf[0][0].from) < map.width")
    assert page.get_attribute("#violations button", "aria-pressed") == "true"


def test_the_place_that_a_blocked_request_could_have_had_is_drawn(visit):
    instance, plan = taking_turns()
    page = visit(page_of(picture_of(instance, plan, check(instance, plan, explain_blocking=True))))
    before = pixel(page, "A → B, core 0", 0.8)
    page.click("#demands button:has-text('refused')")
    assert pixel(page, "A → B, core 0", 0.8) != before
    assert lit_links(page) == [0, 1]


def test_the_place_that_a_moved_lightpath_left_is_drawn(visit, cli, tmp_path):
    instance = Instance([Link("A", "B")], [Demand("x", "A", "B", 2)])
    slotproof.write_instance(instance, "i.json")
    slotproof.write_plan(Plan([Lightpath("x", ["A", "B"], 6)]), "old.json")
    assert cli("solve", "i.json", "--from", "old.json", "--html", "page.html", "--moves", 100).exit_code == 0
    page = visit((tmp_path / "page.html").read_text("utf-8"))
    before = pixel(page, "A → B", 0.9)
    page.click("#steps button")
    assert (pixel(page, "A → B", 0.05), pixel(page, "A → B", 0.9) != before) == (LIT, True)


@pytest.mark.parametrize("width", [400, 1280])
def test_a_picks_answer_is_whole_and_in_view(visit, width):
    name = "a very long name " * 12
    instance = evolve(CHAIN, demands=[evolve(CHAIN.demands[0], id=name), *CHAIN.demands[1:]])
    plan = Plan([evolve(GOOD.lightpaths[0], demand=name), *GOOD.lightpaths[1:]])
    page = visit(render_html(instance, plan))
    page.set_viewport_size({"width": width, "height": 700})
    page.click("#demands button >> nth=0")
    box = page.locator("#details").bounding_box()
    assert 0 <= box["y"] <= 701 - box["height"]
    assert page.evaluate("(box) => box.scrollHeight <= box.clientHeight", page.query_selector("#details"))


def test_a_logs_header_leaves_the_map_on_the_first_screen(visit):
    logs = ROOT / "examples" / "simulators"
    plan = slotproof.read_plan(logs / "gym.csv", network=logs / "square.txt")
    page = visit(render_html(plan, allow_blocked=True))
    assert page.locator("#map").bounding_box()["y"] < 600
    page.click("header summary")
    assert "read as a log of" in page.inner_text("header")


def test_the_topology_is_one_tab_stop_and_enter_picks_a_link(visit):
    page = visit(page_of(drawn(CHAIN, OVERLAPPING)))
    page.focus("#map")
    for key in ("Tab", "ArrowRight", "Enter", "Tab"):
        page.keyboard.press(key)
    assert page.evaluate("document.activeElement.id") == "search"
    assert (lit_links(page), details(page).startswith("B → C")) == ([1], True)


@pytest.mark.parametrize(
    ("demand", "words"),
    [(Demand("x", "A", "B", 9), "must carry x"), (Demand("x", "B", "A", 1), "No allowed route")],
)
def test_the_page_of_an_infeasible_solve_gives_the_verdict_and_its_reason(
    visit, cli, tmp_path, demand, words
):
    slotproof.write_instance(Instance([Link("A", "B", one_way=True)], [demand], capacity=5), "i.json")
    assert cli("solve", "i.json", "--html", "page.html", "--svg", "figure.svg").exit_code == 1
    page = visit((tmp_path / "page.html").read_text("utf-8"))
    assert (page.inner_text("h1"), words in page.inner_text("body")) == ("INFEASIBLE", True)
    assert words in (tmp_path / "figure.svg").read_text("utf-8")


def test_a_picked_failure_shows_what_it_hits_and_where_that_goes(visit, cli, tmp_path):
    instance, plan = sharing()
    lone = Demand("lone", "A", "B", 1)
    slotproof.write_instance(evolve(instance, demands=[*instance.demands, lone]), "i.json")
    slotproof.write_plan(Plan([*plan.lightpaths, Lightpath("lone", ["A", "B"], 3)]), "p.json")
    assert cli("failures", "i.json", "p.json", "--restore", "--html", "page.html").exit_code == 0
    page = visit((tmp_path / "page.html").read_text("utf-8"))
    page.click("#failures button:has-text('A - B')")
    assert (page.inner_text("h1"), "protected w1 (3 slots); restored lone" in details(page)) == (
        "SURVIVES",
        True,
    )
    assert (pixel(page, "A → B", 0.1), pixel(page, "D → B", 0.1)) == (LIT, PARTNER)
    assert page.evaluate("picked.outlines.length") == 2
