"""Edits that follow one another, without a server."""

import shutil

import pytest

import islands
from islands.workbench.folder import Folder
from islands.workbench.project import Project
from tests.streets.maps import TOWN

pytestmark = pytest.mark.usefixtures("compiled")

JOB = {"depot": "Council Yard", "capacity": "4km"}


@pytest.fixture
def project(tmp_path):
    town = islands.read_streets(shutil.copy(TOWN, tmp_path), **JOB)
    result = islands.solve(town.instance, workers=1, iterations=2000, bound=False)
    islands.write(tmp_path / "plan.json", town, result)
    (folder := Folder(tmp_path)).store.mkdir()
    project = Project(folder)
    project.take([tmp_path / TOWN.name])
    project.change(JOB, {})
    project.take([tmp_path / "plan.json"])
    return project


def edit(project, action, street, route=""):
    lines = [at for at, name in enumerate(project.map_scene()["names"]) if name == street]
    project.edit(project.state()["map_key"], action, lines, route)


def services(project):
    """Each street's name with each route that serves it."""
    names, routes = project.map_scene()["names"], project.plan_scene()["routes"]
    return {(names[at // 4], route["id"]) for route in routes for at in route["drives"] if at % 2}


def test_edits_add_up_and_one_that_is_taken_back_leaves_no_trace(project):
    planned = services(project)
    [own] = [route for name, route in planned if name == "Yew Close"]
    other = "2" if own == "1" else "1"

    edit(project, "give", "Yew Close", other)
    edit(project, "skip", "Bell Lane")
    skipped = {pair for pair in planned if pair[0] != "Bell Lane"}
    assert services(project) == skipped - {("Yew Close", own)} | {("Yew Close", other)}
    assert services(Project(project.folder)) == services(project)

    edit(project, "unpin", "Yew Close")
    assert services(project) == skipped
    edit(project, "add", "Bell Lane")
    assert (services(project), project.state()["is_edited"]) == (planned, False)


def test_a_plan_comes_back_as_it_was_shown_whatever_the_order_of_its_edits(project):
    shown = []
    for street, route in [("Bell Lane", "1"), ("Weir Lane", "2"), ("Bell Lane", "2")] * 2:
        edit(project, "give", street, route)
        shown.append(project.plan_scene())
    assert Project(project.folder).plan_scene() == shown[-1]
    project.step(1 - len(shown))
    assert project.plan_scene() == shown[0]

    for draft in (project.folder.store / "drafts").iterdir():
        draft.write_text("{")
    assert ("Bell Lane", "1") in services(Project(project.folder))
