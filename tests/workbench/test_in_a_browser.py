"""The six steps in Chromium, as a planner takes them."""

import json
import re
import shutil
import zipfile
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

import islands
from tests.streets.maps import TOWN, collection, line
from tests.support.processes import invoke
from tests.workbench.running import workbench

pytestmark = pytest.mark.usefixtures("compiled")

PATIENCE = 90_000
MISTAKE = re.compile("is 'a lot', but must be a length")

DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


class Planner:
    def __init__(self, page):
        self.page = page

    def settle(self):
        expect(self.page.locator("#saving")).to_have_text("Saved", timeout=PATIENCE)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()
        self.settle()

    def fill(self, label, text):
        field = self.page.get_by_role("textbox", name=label, exact=True)
        field.or_(self.page.get_by_role("combobox", name=label, exact=True)).fill(text)
        self.page.keyboard.press("Enter")
        self.settle()

    def drop(self, path):
        self.page.evaluate(DROP, [path.name, path.read_text()])
        self.settle()

    def on_the_map(self, across, down):
        box = self.page.locator("#map").bounding_box()
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def click_map(self, *shares):
        for share in shares:
            self.page.mouse.click(*self.on_the_map(*share))
        self.settle()

    def search_and_stop(self):
        """Stops once an island has reported, and so long before the time is up."""
        expect(self.page.locator("#islands td").nth(1)).not_to_be_empty(timeout=PATIENCE)
        self.press("Stop, and keep the best")
        expect(self.page.locator("#stop")).to_be_hidden(timeout=PATIENCE)
        self.settle()

    def routes(self):
        rows = self.page.locator(".routes:visible tbody tr").all_inner_texts()
        return [" ".join(row.split()) for row in rows]

    def download(self, name):
        with self.page.expect_download() as arriving:
            self.press(name)
        return arriving.value.path()


@contextmanager
def planner_at(browser, bench):
    """Fails the test if the page reports an error, or asks anything of another host."""
    troubles = []
    with browser.new_context(viewport={"width": 1300, "height": 900}) as context:
        context.set_default_timeout(PATIENCE)
        context.on("weberror", lambda error: troubles.append(error.error))
        own = (f"http://127.0.0.1:{bench.port}/", "blob:", "data:")
        context.on("request", lambda asked: asked.url.startswith(own) or troubles.append(asked.url))
        page = context.new_page()
        page.goto(bench.url)
        (planner := Planner(page)).settle()
        yield planner
    assert troubles == []


def test_from_a_dropped_map_to_printed_sheets_and_a_job(browser, tmp_path):
    with workbench(tmp_path) as bench, planner_at(browser, bench) as planner:
        page, press, fill = planner.page, planner.press, planner.fill
        assert "token" not in page.url

        planner.drop(TOWN)
        expect(page.locator("#facts")).to_contain_text("85, 13.6 km")
        expect(page.locator("#left-out")).to_contain_text(
            "Is closed by access=private", ignore_case=True
        )

        press("Next: the job")
        press("Place a depot")
        planner.click_map((0.5, 0.55))
        press("Place a dump site")
        planner.click_map((0.4, 0.4))
        assert [one["kind"] for one in bench.get("map")["markers"]] == ["depot", "dump"]
        page.locator("#places").get_by_role("button", name="Remove").last.click()
        press("Draw the area")
        planner.click_map((0.12, 0.05), (0.98, 0.05), (0.98, 0.7), (0.12, 0.7))
        press("Finish")
        expect(page.locator("#workload")).not_to_contain_text("85,")
        fill("Capacity", "a lot")
        expect(page.get_by_label("Capacity")).to_have_accessible_description(MISTAKE)
        fill("Capacity", "4km")
        page.get_by_text("Priorities").click()
        press("Add a priority")
        expect(page.locator("#priorities .mistake")).to_contain_text("has no serve")
        fill("Classes, or COLUMN=VALUE", "secondary")
        expect(page.locator(".mistake")).to_have_count(0)

        press("Next: plan")
        fill("Seconds to search", "600")
        fill("Islands", "1")
        press("Plan")
        expect(page.locator("#costs")).to_contain_text("Best cost so far", timeout=PATIENCE)
        planner.search_and_stop()
        press("Next: change it")
        planned = planner.routes()
        assert len(planned) >= 3

        press("Lasso")
        page.mouse.move(*planner.on_the_map(0.4, 0.35))
        page.mouse.down()
        for corner in ((0.6, 0.35), (0.6, 0.55), (0.4, 0.55), (0.4, 0.4)):
            page.mouse.move(*planner.on_the_map(*corner))
        page.mouse.up()
        expect(page.locator("#selected")).to_contain_text("blocks")
        page.locator("#target").select_option(label="A new route")
        press("Give to")
        assert planner.routes()[-1].startswith(f"Route {len(planned) + 1} ")
        press("Undo")
        assert planner.routes() == planned
        fill("A street's name", "bell lane")
        press("Close")
        fill("A street's name", "Guild Row")
        press("Pin")
        press("Lock route 1")
        locked = planner.routes()[0]
        page.reload()
        planner.settle()
        expect(page.locator("#edits")).to_contain_text("Closed: Bell Lane")
        press("Plan again around the edits")
        planner.search_and_stop()
        expect(page.locator("#change .report").first).to_contain_text("Against the plan before")
        assert planner.routes()[0] == locked
        press("Unlock route 1")

        press("5 Compare")
        press("Another depot")
        planner.click_map((0.7, 0.3))
        planner.search_and_stop()
        expect(page.locator("#differences")).to_contain_text(
            "Their jobs differ in: depot", timeout=PATIENCE
        )
        expect(page.locator("#pair canvas")).to_have_count(2)
        expect(page.locator("#figures")).to_contain_text("Longest route")

        press("6 Print and save")
        with page.context.expect_page() as opening:
            press("Print the sheets")
        expect(opening.value.locator("#routes tbody tr").first).to_contain_text("Route 1")
        answer = shutil.copy(planner.download("JSON"), tmp_path / "answer.json")
        page.get_by_label("One file for each route").check()
        assert zipfile.ZipFile(planner.download("GPX track")).namelist()[0] == "route-1.gpx"
        page.get_by_label("The job's name").fill("winter")
        assert (
            planner.download("Save the job").read_text() == (tmp_path / "winter.toml").read_text()
        )

    assert invoke("verify", tmp_path / "winter.toml", answer).returncode == 0
    assert invoke("solve", tmp_path / "winter.toml", "--iterations", 500).returncode == 0
    plan = islands.read_plan(tmp_path / "winter-routes.json")
    assert "Bell Lane" not in {passage.street for passage in plan.passages}


def test_by_keyboard_a_column_is_put_right_and_names_stay_text(browser, tmp_path):
    name = "<img src=x onerror=alert(1)>"
    corners = [(0, 0), (200, 0), (200, 200), (0, 200), (0, 0)]
    streets = [line(*corners[at : at + 2], name="Main St", old=f"{name}{at}") for at in range(4)]
    streets.append(line((0, 0), (200, 200), name="Main St", old=name, access="no"))
    path = collection(tmp_path / "town.geojson", streets)
    with workbench(path) as bench, planner_at(browser, bench) as planner:
        page, keys = planner.page, planner.page.keyboard

        def reach(text):
            for _ in range(80):
                keys.press("Tab")
                words = (
                    "(at = document.activeElement).ariaLabel ?? (at.labels?.[0] ?? at).textContent"
                )
                if page.evaluate(words).startswith(text):
                    return
            raise AssertionError(f"{text} cannot be reached by the Tab key")

        def enter(text, typed=""):
            reach(text)
            keys.press("Control+a") if typed else None
            keys.type(typed)
            keys.press("Enter")
            planner.settle()

        enter("Put a column right")
        enter("Street name", "older")
        expect(page.locator("#reading .mistake")).to_contain_text("has no column 'older'")
        enter("Street name", "old")
        expect(page.locator("#left-out button")).to_have_text(name)

        reach("The map.")
        for key in ("Shift+ArrowRight",) * 3 + ("Enter",):
            keys.press(key)
        expect(page.locator("#selected")).to_have_text(f"1 block: {name}")
        enter("Open")
        expect(page.locator("#edits")).to_contain_text(f"Opened: {name}")
        assert (page.locator("img").count(), len(bench.get("map")["tasks"])) == (0, 5)
        keys.press("Control+z")
        planner.settle()
        assert "open" not in json.dumps(bench.get("state")["options"])
