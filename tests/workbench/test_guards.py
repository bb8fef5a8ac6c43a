"""Who may use the workbench, and what it may open."""

import ast
import io
import json
import zipfile
from pathlib import Path

import psutil
import pytest

import islands
from islands.formats.text import MAX_BYTES
from islands.streets.options import FILE_OPTIONS
from islands.workbench import folder
from tests.streets.maps import TOWN
from tests.workbench.running import workbench

pytestmark = pytest.mark.xdist_group("guards")

MAP = TOWN.read_bytes()


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A project folder, beside a map that is none of its business."""
    parent = tmp_path_factory.mktemp("home")
    (parent / "project").mkdir()
    (parent / "secret.osm").write_bytes(MAP)
    (parent / "project" / "link.osm").symlink_to(parent / "secret.osm")
    return parent


@pytest.fixture(scope="module")
def bench(home):
    with workbench(home / "project", "--allow-host", "depot.example") as running:
        yield running
    assert sorted(path.name for path in home.iterdir()) == ["project", "secret.osm"]
    assert (home / "secret.osm").read_bytes() == MAP


def test_it_listens_on_loopback_alone(bench):
    listening = [one for one in bench.process.net_connections() if one.status == psutil.CONN_LISTEN]
    assert [one.laddr for one in listening] == [("127.0.0.1", bench.port)]


@pytest.mark.parametrize("path", ["/", "/app.js", "/api/state", "/sheets", "/nowhere"])
def test_every_request_needs_the_token_or_its_cookie(bench, path):
    cookie = bench.request("GET", "/")[2]["set-cookie"]
    assert bench.token not in cookie
    assert "HttpOnly; SameSite=Strict" in cookie
    cookie = cookie.partition(";")[0]
    for refused in ({}, {"cookie": cookie[:-1]}, {"cookie": cookie, "sec_fetch_site": "same-site"}):
        assert bench.request("GET", path, token=False, **refused)[0] == 403
    assert bench.request("GET", f"{path}?token=%C3%A9", token=False)[0] == 403
    assert bench.request("GET", path, token=False, cookie=cookie)[0] != 403


def test_a_foreign_host_or_origin_is_refused_even_with_the_token(bench):
    own = f"http://127.0.0.1:{bench.port}"
    for headers in (
        {"host": "evil.example"},
        {"host": f"127.0.0.1.evil.example:{bench.port}"},
        {"origin": "http://evil.example"},
        {"origin": "null"},
        {"origin": f"http://127.0.0.1:{bench.port + 1}"},
    ):
        status, _, answered = bench.request("POST", "/api/stop", **headers)
        assert (status, answered["set-cookie"]) == (403, None)
    for headers in ({"origin": own}, {"host": "localhost:80"}, {"host": "depot.example"}):
        assert bench.request("POST", "/api/stop", **headers)[0] == 200


@pytest.mark.parametrize(
    "name",
    ["../x.osm", "..%2F..%2Fx.osm", "a%5C..%5Cx.osm", ".hidden.osm", "x.py", "nul.csv", "x%00.osm"],
)
def test_an_upload_has_a_plain_name_of_a_known_kind(bench, name):
    assert bench.request("PUT", f"/api/uploads/b/{name}", b"x")[0] == 400


def test_an_upload_past_its_limit_is_refused_unread_or_cut_short(bench, home):
    said = bench.request("PUT", "/api/uploads/c/x.csv", content_length=str(MAX_BYTES + 1))
    assert (said[0], b"over the limit of 256 MB" in said[1]) == (413, True)
    assert bench.request("PUT", "/api/uploads/c/x.toml", iter([b"#" * 2**22, b"#"]))[0] == 413
    assert not list(home.rglob("x.*"))


def test_an_upload_replaces_no_file(bench, home):
    assert bench.drop(one_osm=MAP)["map"] == bench.drop(one_osm=MAP)["map"] == "one.osm"
    assert bench.drop(one_osm=MAP + b" ")["map"] == "upload-2/one.osm"
    assert bench.drop(link_osm=b"<osm/>")["map"] == "upload-2/link.osm"
    assert (home / "project" / "one.osm").read_bytes() == MAP


@pytest.mark.parametrize("key", ["map", "warm_start", *FILE_OPTIONS])
def test_a_job_opens_nothing_outside_the_folder(bench, home, key):
    assert set(folder.FILE_OPTIONS) == set(FILE_OPTIONS)
    for outside in ("../secret.osm", str(home / "secret.osm"), "link.osm"):
        keys = {"map": "town.osm", key: outside}
        job = "\n".join(f"{name} = {json.dumps(value)}" for name, value in keys.items())
        bench.drop(town_osm=MAP)
        told = bench.drop(**{f"{key.replace('_', '')}{len(outside)}_toml": job})
        assert "not in the project folder" in told["message"]
        assert "outside the project folder" in bench.post("take", name=outside)["message"]
        if key in FILE_OPTIONS:
            problem = bench.post("change", options={key: outside})["problem"]
            assert ("outside the project" in problem["message"], problem["option"]) == (True, [key])
            bench.post("step", steps=-1)


def test_a_job_writes_nothing_and_calls_nobody(bench, compiled):
    job = 'map = "town.osm"\niterations = 50\nworkers = 1\naddress = "127.0.0.1:1"\n'
    job += 'output = ["../out.json"]\ncheckpoint = "../out.ckpt"\ncertificate = "../secret.osm"\n'
    assert "address, certificate, checkpoint" in bench.drop(town_osm=MAP, run_toml=job)["notes"][0]
    assert (
        bench.post("change", settings={"address": "127.0.0.1:1"})["settings"].get("address") is None
    )
    state = bench.planned(afresh=True)
    assert (state["failure"], len(state["plans"])) == (None, 1)
    for name in ("../out", "run"):
        assert bench.request("POST", "/api/job", json.dumps({"name": name}))[0] == 400


def test_an_archive_unpacks_nothing_outside_the_folder(bench, home):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("../../../../escaped.osm", MAP)
    assert bench.drop(town_zip=packed.getvalue())["town"]["facts"]["To serve"].startswith("85")
    assert not list(home.parent.rglob("escaped.osm"))


@pytest.mark.parametrize(
    "body",
    [
        "[",
        "[]",
        '{"options": 3}',
        '{"options": {"vehicle": 3}}',
        '{"options": {"lock": [3], "pin": 7}}',
    ],
)
def test_a_malformed_request_is_told_so(bench, body):
    bench.drop(town_osm=MAP)
    status, told, _ = bench.request("POST", "/api/change", body)
    assert status == 400 or json.loads(told)["problem"]
    assert bench.request("POST", "/api/edit", '{"lines": ["x"]}')[0] == 400


def test_it_uses_the_public_api_alone():
    imports = [
        node
        for path in Path(folder.__file__).parent.glob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.ImportFrom) and not node.module.startswith("islands.workbench")
    ]
    ours = [node for node in imports if node.module.startswith("islands")]
    assert {node.module for node in ours} == {"islands"}
    assert {alias.name for node in ours for alias in node.names} <= set(islands.__all__)
