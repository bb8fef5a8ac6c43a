"""Work outlasts the server, and no process does."""

import shutil
import signal

import pytest

from tests.streets.maps import EXAMPLES, TOWN
from tests.support.processes import alive, invoke, named, wait_for
from tests.support.ray_cluster import free_port
from tests.workbench.running import workbench

pytestmark = pytest.mark.usefixtures("compiled")


def test_a_killed_server_loses_no_edit_and_leaves_no_search_behind(tmp_path):
    for file in (TOWN, EXAMPLES / "gritting.toml"):
        shutil.copy(file, tmp_path)
    with workbench(tmp_path / "gritting.toml") as first:
        first.post("change", settings={"iterations": "3000", "workers": "1"})
        state = first.planned(afresh=True)
        line = first.get("map")["names"].index("Yew Close")
        first.post("edit", map_key=state["map_key"], action="close", lines=[line])
        saved, plan = (
            first.post("change", settings={"iterations": "", "workers": "2"}),
            first.get("plan"),
        )
        assert "is open on" in invoke("open", tmp_path).stderr

        first.post("solve")
        assert first.post("step", steps=-1)["message"] == "a search is running. Stop it first."
        wait_for(lambda: named(first.process, "raylet"))
        family = first.process.children(recursive=True)
        first.process.kill()
        assert wait_for(lambda: not alive(family), 20)

    with workbench(tmp_path / "gritting.toml", "--address", f"127.0.0.1:{free_port()}") as second:
        assert second.get("state") == saved | {"cluster": second.get("state")["cluster"]}
        assert second.get("plan") == plan
        assert "cannot reach a Ray cluster" in second.planned()["failure"]
        assert "close" not in second.post("step", steps=-2)["options"]
        second.process.send_signal(signal.SIGINT)
        assert second.process.wait(20) in (0, 130)  # 0 if its starter ignores that signal.


@pytest.mark.parametrize(
    ("saved", "fault"),
    [('{"format": "islands-workbench", "version": 2}', "Upgrade Islands"), ("{", "is damaged")],
)
def test_work_that_cannot_be_read_is_left_as_it_is(tmp_path, saved, fault):
    (tmp_path / ".islands").mkdir()
    (file := tmp_path / ".islands" / "workbench.json").write_text(saved)
    done = invoke("open", tmp_path)
    assert (done.returncode, fault in done.stderr, file.read_text()) == (2, True, saved)
