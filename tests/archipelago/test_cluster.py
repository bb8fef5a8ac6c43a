"""A real Ray cluster of three nodes with one CPU each."""

import json
import os
import signal
import socket

import psutil
import pytest

from tests.support.processes import actor_pids, named, run, running, saved_islands, wait_for
from tests.support.ray_cluster import cluster, free_port


@pytest.fixture(scope="module")
def three_nodes():
    with cluster() as made:
        for _ in range(3):
            made.add_node()
        yield made


def actors(nodes):
    return [named(psutil.Process(node.pid), "IslandActor") for node in nodes.nodes]


def solving(nodes, town, workers, *more):
    files = ["--checkpoint", town.with_suffix(".ckpt"), "-o", town.with_suffix(".json")]
    options = ["--address", nodes.address, "-w", workers, "-t", 600, *files, *more]
    return running("solve", town, *options, env=nodes.environment)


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
    with solving(
        three_nodes, town, 2, "--address", f"ray://127.0.0.1:{three_nodes.client_port}"
    ) as process:
        assert len(actor_pids(process, town.with_suffix(".ckpt"), 2)) == 2
        finish(process, three_nodes)


def test_a_wrong_token_is_named(three_nodes, town):
    environment = three_nodes.environment | {"RAY_AUTH_TOKEN": "wrong"}
    done = run("solve", town, "--address", three_nodes.address, env=environment)
    assert (done.returncode, done.stdout) == (2, "")
    assert "token" in done.stderr


FAR_AWAY = """
import pathlib
real = pathlib.Path.readlink
pathlib.Path.readlink = lambda path: "" if str(path).startswith("/proc/") else real(path)
"""


def test_a_node_on_another_machine_gets_the_matrix_from_ray_and_may_die(town, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(FAR_AWAY)
    with cluster() as nodes:
        nodes.add_node(cpus=2, PYTHONPATH=str(tmp_path))
        with solving(nodes, town, 2) as process:
            for pid in actor_pids(process, town.with_suffix(".ckpt"), 2):
                assert not any("memfd:islands" in m.path for m in psutil.Process(pid).memory_maps())
            nodes.kill(nodes.nodes[0])
            checkpoint = town.with_suffix(".ckpt")
            wait_for(lambda: process.pid in {island["pid"] for island in saved_islands(checkpoint)})
            assert "Warning: Ray is not running" in next_warning(process)
            finish(process, nodes)


def next_warning(process):
    return next(line for line in process.stderr if line.startswith("Warning"))


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        ("__version__ = '0.0.1'", "has version 0.0.1"),
        ("raise ImportError", "does not have Islands"),
    ],
)
def test_a_node_with_the_wrong_installation_is_named(town, tmp_path, source, fault):
    package = tmp_path / "site" / "islands"
    package.mkdir(parents=True)
    (package / "__init__.py").touch()
    (package / "version.py").write_text(source)
    with cluster() as nodes:
        nodes.add_node(PYTHONPATH=str(package.parent))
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
