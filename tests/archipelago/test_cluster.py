"""Real Ray clusters: one of three nodes with a CPU each, and some that are made to go wrong."""

import json
import os
import platform
import signal
import socket
import time
from importlib.metadata import version

import psutil
import pytest

from islands.bench.records import read_records
from tests.support.effort import thorough
from tests.support.processes import actor_pids, named, run, running, saved_islands, wait_for
from tests.support.ray_cluster import cluster, free_port


@pytest.fixture(scope="module")
def three_nodes():
    with cluster() as made:
        for head in (True, False, False):
            made.add_node(stock=head, for_clients=head)
        yield made


def actors(nodes):
    return [named(psutil.Process(node.pid), "IslandActor") for node in nodes.nodes]


def solving(nodes, town, workers, *more):
    files = ["--checkpoint", town.with_suffix(".ckpt"), "-o", town.with_suffix(".json")]
    options = ["--address", nodes.address, "-w", workers, "-t", 600, *files, *more]
    return running("solve", town, *options, env=nodes.environment)


def customised(folder, source):
    """The environment in which every Python first runs `source`."""
    (folder / "sitecustomize.py").write_text(source)
    return {"PYTHONPATH": str(folder)}


def finish(process, nodes):
    process.send_signal(signal.SIGTERM)
    out, err = process.communicate(timeout=30)
    assert out.startswith("s 0,"), err
    wait_for(lambda: not any(actors(nodes)))
    assert all(node.poll() is None for node in nodes.nodes)
    return err


def test_islands_spread_out_wait_for_room_and_survive_the_loss_of_a_node(three_nodes, town):
    checkpoint = town.with_suffix(".ckpt")
    with solving(three_nodes, town, 4) as process:
        actor_pids(process, checkpoint, 3)
        assert [len(found) for found in actors(three_nodes)] == [1, 1, 1]
        newcomer = three_nodes.add_node()
        actor_pids(process, checkpoint, 4)
        three_nodes.kill(newcomer)
        wait_for(lambda: any(island["restarts"] for island in saved_islands(checkpoint)))
        err = finish(process, three_nodes)
    assert "free CPUs for 3 of 4 islands" in err
    report = json.loads(town.with_suffix(".json").read_text())["run"]
    assert sum(island["restarts"] for island in report["islands"]) == 1


def test_an_island_can_reserve_a_whole_machine(three_nodes, town):
    large = three_nodes.add_node(cpus=4)
    with solving(three_nodes, town, 2, "--set", "cpus_per_island=4") as process:
        actor_pids(process, town.with_suffix(".ckpt"), 1)
        assert [len(found) for found in actors(three_nodes)] == [0, 0, 0, 1]
        assert "free CPUs for 1 of 2 islands" in finish(process, three_nodes)
    three_nodes.kill(large)


def test_bench_runs_on_the_cluster(three_nodes, town, tmp_path):
    options = ["--seeds", 2, "-w", 2, "--iterations", 1000, "--results", tmp_path / "runs.jsonl"]
    environment = three_nodes.environment | {"RAY_ADDRESS": three_nodes.address}
    done = run("bench", town, *options, env=environment)
    assert done.returncode == 0, done.stderr
    assert len((tmp_path / "runs.jsonl").read_text().splitlines()) == 2


def test_a_ray_client_address_works_too(three_nodes, town):
    with solving(three_nodes, town, 2, "--address", three_nodes.client_address) as process:
        assert len(actor_pids(process, town.with_suffix(".ckpt"), 2)) == 2
        began = time.monotonic()
        finish(process, three_nodes)
    assert time.monotonic() - began < 25  # Left to itself, Ray keeps the actors for 30 s.


OTHER_VERSIONS = """
import sys
if "islands.archipelago.workers.gateway" in sys.orig_argv:
    import ray
    ray._private.utils.compute_version_info = lambda: ("2.0.1", "3.99.1")
"""


@pytest.mark.parametrize(("door", "parts"), [("address", 3), ("client_address", 2)])
def test_a_version_mismatch_names_both_sides_and_the_way_out(three_nodes, town, door, parts):
    environment = three_nodes.environment | customised(town.parent, OTHER_VERSIONS)
    done = run("solve", town, "-w", 1, "--address", getattr(three_nodes, door), env=environment)
    ray, python = version("ray"), platform.python_version_tuple()
    assert (done.returncode, done.stdout) == (2, "")
    assert f"it has Ray {ray} on Python {'.'.join(python)}, but" in done.stderr
    assert "this command has Ray 2.0.1 on Python 3.99.1" in done.stderr
    assert f"Run the command with Ray {ray} on Python {'.'.join(python[:parts])}," in done.stderr


def test_a_wrong_token_is_named(three_nodes, town):
    environment = three_nodes.environment | {"RAY_AUTH_TOKEN": "wrong"}
    done = run("solve", town, "--address", three_nodes.address, env=environment)
    assert (done.returncode, done.stdout) == (2, "")
    assert "token" in done.stderr


def test_the_search_outlives_the_head_of_its_cluster(town):
    with cluster() as nodes:
        nodes.add_node(cpus=2)
        with solving(nodes, town, 2) as process:
            actor_pids(process, checkpoint := town.with_suffix(".ckpt"), 2)
            nodes.kill(nodes.nodes[0])
            wait_for(lambda: process.pid in {island["pid"] for island in saved_islands(checkpoint)})
            assert "Warning: Ray is not running" in next_warning(process)
            finish(process, nodes)


def next_warning(process):
    return next(line for line in process.stderr if line.startswith("Warning"))


FIRST_SERVER_DIES = """
import os, sys
from pathlib import Path

if "--mode=specific-server" in sys.orig_argv and not (flag := Path(__file__ + ".died")).exists():
    flag.touch()
    os._exit(1)
"""


@thorough
def test_a_run_says_so_and_tries_again_when_the_head_loses_its_server(town, tmp_path):
    checkpoint = town.with_suffix(".ckpt")
    with cluster() as nodes:
        nodes.add_node(for_clients=True, **customised(tmp_path, FIRST_SERVER_DIES))
        with solving(nodes, town, 1, "--address", nodes.client_address) as process:
            warning = next_warning(process)
            assert f"could not join the Ray cluster at {nodes.client_address}" in warning
            assert warning.endswith("Trying again.\n")
            wait_for(lambda: process.pid in {island["pid"] for island in saved_islands(checkpoint)})
            actor_pids(process, checkpoint, 1)
    assert (tmp_path / "sitecustomize.py.died").exists()


def installed(folder, source):
    """The environment of a node whose Islands is no more than this version.py."""
    package = folder / "site" / "islands"
    package.mkdir(parents=True)
    (package / "__init__.py").touch()
    (package / "version.py").write_text(source)
    return {"PYTHONPATH": str(package.parent)}


@thorough
def test_bench_makes_a_cluster_grow_from_nothing_and_keeps_off_a_wrong_newcomer(town, tmp_path):
    results = tmp_path / "runs.jsonl"
    options = ["--seeds", 2, "-w", 2, "--iterations", 1000, "--results", results]
    with cluster() as nodes:
        nodes.add_node(cpus=0)
        environment = nodes.environment | {"RAY_ADDRESS": nodes.address}
        with running("bench", town, *options, env=environment, cwd=tmp_path) as process:
            assert "waiting for the cluster to grow. It has 0 CPUs" in next_warning(process)
            nodes.await_demand(bundles=4)
            nodes.add_node()
            assert "It has 1 CPUs, and the next run needs 2" in next_warning(process)
            nodes.add_node(cpus=2, **installed(tmp_path, "__version__ = '0.0.1'"))
            assert "has version 0.0.1" in next_warning(process)
            nodes.add_node()
            assert process.wait(60) == 0
    assert [(record.error, record.warnings) for record in read_records(results)] == [(None, ())] * 2


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        ("__version__ = '0.0.1'", "has version 0.0.1"),
        ("raise ImportError", "does not have Islands"),
    ],
)
def test_a_node_with_the_wrong_installation_is_named(town, tmp_path, source, fault):
    with cluster() as nodes:
        nodes.add_node(**installed(tmp_path, source))
        done = run("solve", town, "--address", nodes.address, env=nodes.environment, cwd=tmp_path)
    assert done.returncode == 2
    assert "node 127.0.0.1" in done.stderr
    assert fault in done.stderr


def test_an_address_where_no_head_listens_is_named(town):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        for port in (free_port(), silent.getsockname()[1]):
            done = run("solve", town, env=os.environ | {"RAY_ADDRESS": f"127.0.0.1:{port}"})
            assert (done.returncode, done.stdout) == (2, "")
            assert f"cannot reach a Ray cluster at 127.0.0.1:{port}" in done.stderr
