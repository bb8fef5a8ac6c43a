"""The page in a real browser, with the network cut off."""

import re

import pytest
from playwright.sync_api import expect

import islands
from islands.model.instance import Instance
from islands.outputs import render
from islands.streets import read_streets
from tests.streets.maps import TOWN, VILLAGE, collection, line, solve

PIXELS_OF_COLOUR = """([selector, colour]) => {
    const canvas = document.querySelector(selector);
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let i = 0; i < data.length; i += 4) count += colour.every((c, k) => data[i + k] === c);
    return count;
}"""
BLUE, ORANGE, RED, YELLOW = [31, 111, 208], [224, 123, 0], [215, 25, 28], [255, 210, 31]


@pytest.fixture
def show(browser, tmp_path):
    """Opens a page, and fails the test if it reports an error or asks for anything."""
    troubles, contexts = [], []

    def open_page(html, **device):
        path = tmp_path / "routes.html"
        path.write_text(html)
        contexts.append(browser.new_context(offline=True, **device))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: troubles.append(error))
        page.on("console", lambda note: note.type == "error" and troubles.append(note.text))
        page.on("request", lambda request: request.url == path.as_uri() or troubles.append(request))
        page.goto(path.as_uri())
        settle(page)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not troubles


@pytest.fixture(scope="module")
def town():
    street_map = read_streets(TOWN, depot="Council Yard", capacity="5km")
    return render(".html", street_map, solve(street_map))


def settle(page):
    page.evaluate("new Promise((done) => setTimeout(() => requestAnimationFrame(done), 150))")


def pixels(page, colour, selector="#map canvas"):
    return page.evaluate(PIXELS_OF_COLOUR, [selector, colour])


def picture(page):
    settle(page)
    return page.evaluate("document.querySelector('#map canvas').toDataURL()")


def test_the_overview_has_routes_totals_convergence_and_credit(show, town):
    page = show(town)
    assert min(pixels(page, colour) for colour in (BLUE, ORANGE, RED)) > 50
    expect(page.locator("#totals")).to_contain_text("Deadheading")
    expect(page.locator("#convergence path")).to_have_count(2)
    expect(page.locator("#credit")).to_contain_text("© OpenStreetMap contributors")


def test_a_picked_route_is_shown_alone_and_can_be_stepped_along(show, town):
    page = show(town)
    page.get_by_role("button", name="Route 2").click()
    assert (pixels(page, BLUE), pixels(page, YELLOW)) == (0, 0)
    page.get_by_role("button", name="Next").click()
    expect(page.locator("#status")).to_contain_text("Head north: Depot Yard")
    assert pixels(page, YELLOW) > 100
    page.keyboard.press("ArrowRight")
    expect(page.locator("#cues [aria-current] td").first).to_have_text("2")
    page.keyboard.press("Escape")
    assert pixels(page, BLUE) > 50


def test_a_street_left_out_can_be_found_on_the_map(show, town):
    page = show(town)
    page.get_by_text("Left out: 3 streets").click()
    page.get_by_role("button", name="Manor Mews").click()
    assert pixels(page, YELLOW) > 100


def test_the_map_zooms_and_pans_and_fits_again(show, town):
    page = show(town)
    seen = [picture(page)]
    page.mouse.move(400, 300)
    page.mouse.wheel(0, -300)
    seen.append(picture(page))
    page.mouse.down()
    page.mouse.move(500, 350)
    page.mouse.up()
    seen.append(picture(page))
    assert len(set(seen)) == 3
    page.get_by_role("button", name="Show everything").click()
    assert picture(page) == seen[0]


def test_on_a_phone_the_map_and_the_stepper_fit_and_a_pinch_zooms(show, town):
    page = show(town, viewport={"width": 360, "height": 700}, has_touch=True, is_mobile=True)
    assert page.evaluate("document.querySelector('aside').scrollWidth") <= 360
    page.get_by_role("button", name="Route 1").tap()
    expect(page.get_by_role("button", name="Next")).to_be_in_viewport()
    expect(page.locator("#map")).to_be_in_viewport(ratio=1)
    before, session = picture(page), page.context.new_cdp_session(page)
    for kind, spread in (("touchStart", 30), ("touchMove", 90)):
        fingers = [{"x": 200 + side * spread, "y": 200} for side in (-1, 1)]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    assert picture(page) != before


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_a_route_prints_in_black_on_numbered_pages_with_a_map_for_each(show, paper):
    street_map = read_streets(TOWN, depot="Council Yard", both_kerbs=True)
    page = show(render(".html", street_map, solve(street_map)))
    page.get_by_role("button", name="Route 1").click()
    pages = len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper)))
    headings = [f"Route 1, saltmarshPage {number + 1} of {pages}" for number in range(pages)]
    assert page.locator("#sheets header").all_text_contents() == headings
    assert page.locator("#sheets canvas").count() == pages > 2
    expect(page.locator("#sheets tr")).to_have_count(page.locator("#cues tbody tr").count())
    assert pixels(page, BLUE, "#sheets canvas") == 0


def test_a_stored_plan_has_its_territories_and_no_chart(show):
    street_map = read_streets(TOWN, depot="Council Yard", capacity="5km")
    page = show(render(".html", street_map, solve(street_map).solution))
    expect(page.locator("#territories")).to_contain_text("own neighbourhood")
    expect(page.get_by_text("Convergence")).to_have_count(0)


def test_names_stay_text(show, tmp_path):
    name = "</script><img src=x onerror=alert(1)> A & B <!-- $title é"
    features = [line((0, 0), (900, 0), name=name), line((0, 50), (9, 50), name=name)]
    street_map = read_streets(collection(tmp_path / "<img>.geojson", features))
    page = show(render(".html", street_map, solve(street_map, 10)))
    expect(page.locator("#left-out button")).to_have_text(name)
    page.get_by_role("button", name="Route 1").click()
    expect(page.locator("#cues")).to_contain_text(name)
    expect(page.locator("img")).to_have_count(0)


def test_a_graph_without_coordinates_is_laid_out(show):
    rows = [(1, 2, 4, 1), (2, 3, 4, 1), (3, 1, 5, 1), (3, 1, 6, 1), (3, 3, 2, 1), (7, 8, 1)]
    instance = Instance.from_edges(rows, depot=1, capacity=3, dump_sites=(2,))
    village = read_streets(VILLAGE, depot="Yard")
    for subject, problem in ((instance, instance), (village, village.instance)):
        page = show(render(".html", subject, islands.solve(problem, iterations=50, workers=1)))
        assert pixels(page, BLUE) > 500
        page.get_by_role("button", name="Route 1").click()
        expect(page.locator("#cues")).to_contain_text("serve", ignore_case=True)


def test_vehicles_priorities_and_stray_points_are_on_the_page_and_the_sheets(show):
    van = {"name": "<b>Van</b>", "capacity": "3t"}
    due = {"name": "Main roads", "serve": "secondary", "within": "2h"}
    job = {"points": TOWN.with_name("bins.csv"), "vehicle": [van], "priority": [due]}
    street_map = read_streets(TOWN, depot=["Council Yard", "Town Tip"], **job)
    page = show(render(".html", street_map, solve(street_map)))
    expect(page.locator("#routes")).to_contain_text("<b>Van</b> from Council Yard")
    expect(page.locator("#deadlines")).to_contain_text("Main roads: done in")
    before = picture(page)
    page.click("#strays summary")
    page.click("text=Marsh Farm")
    assert picture(page) != before
    page.emulate_media(media="print")
    expect(page.locator("#sheets h1").nth(1)).to_contain_text("Route 1, <b>Van</b> from")
    expect(page.locator("#sheets")).to_contain_text("Marsh Farm")


def test_towns_apart_with_tasks_at_junctions_are_all_drawn(show):
    edges = [islands.Edge(0, 1, 5, 1), islands.Edge(2, 3, 7, 1), islands.Edge.junction(2, 1)]
    instance = Instance(edges, depot=0, other_depots=[3])
    page = show(render(".html", instance, islands.solve(instance, workers=1, iterations=100)))
    assert min(pixels(page, colour) for colour in (BLUE, ORANGE)) > 50
    expect(page.locator("#routes")).to_contain_text("Depot 2")
