"""Real Ray actors, on a Ray that the command starts for itself."""

import ipaddress
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from unittest.mock import patch

import psutil
import pytest

import islands
from islands.archipelago.workers.dispatcher import Dispatcher
from islands.archipelago.workers.messages import HERE
from islands.search import sizes
from islands.system import SWITCH
from tests.support.effort import every, thorough
from tests.support.processes import (
    CPUS,
    actor_pids,
    alive,
    invoke,
    named,
    run,
    running,
    saved_islands,
    wait_for,
)
from tests.support.ray_cluster import private_environment
from tests.support.tiny import grid

RESERVE = Dispatcher.reserve
NO_RAY = patch("islands.archipelago.workers.link.find_spec", lambda name: None)


@contextmanager
def searching(town, workers=2, **options):
    checkpoint, answer = town.with_suffix(".ckpt"), town.with_suffix(".json")
    arguments = ["-w", workers, "-t", 600, "--checkpoint", checkpoint, "-o", answer]
    with running("solve", town, *arguments, **options) as process:
        yield process, checkpoint, actor_pids(process, checkpoint, min(workers, CPUS))


def stop(process, town, number=signal.SIGTERM):
    """Interrupt the run, check its answer and that it left nothing, and return what it said."""
    family = process.children(recursive=True)
    process.send_signal(number)
    out, err = process.communicate(timeout=30)
    assert process.returncode == 128 + number
    assert not alive(family)
    instance, answer = islands.read(town), town.with_suffix(".json")
    assert f"q {islands.verify(instance, islands.read_solution(answer, instance))}" in out
    return json.loads(answer.read_text())["run"], err


# Python's own calls are refused before they are made. Those of Ray's servers are seen by psutil.
WARDEN = """
import sys

def refuse_the_outside(event, arguments):
    place = {"socket.connect": 1, "socket.sendto": 1, "socket.getaddrinfo": 0}.get(event)
    if place is not None and (event == "socket.getaddrinfo" or type(arguments[1]) is tuple):
        host = arguments[place][0] if place else arguments[0]
        if host not in (None, "localhost", "127.0.0.1", "::1"):
            print(event, host, file=open(__file__ + ".log", "a"), flush=True)
            raise OSError("not on loopback")

sys.addaudithook(refuse_the_outside)
"""


@pytest.mark.parametrize("portable", [os.environ.get(SWITCH, ""), "ray,system"])
def test_eight_islands_take_turns_on_an_actor_for_each_cpu_and_stay_on_loopback(town, portable):
    (town.parent / "sitecustomize.py").write_text(WARDEN)
    environment = os.environ | {SWITCH: portable, "PYTHONPATH": str(town.parent)}
    with searching(town, workers=8, env=environment) as (process, checkpoint, pids):
        assert sorted(actor.pid for actor in named(process, "Island")) == pids
        for member in process.children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                ends = [
                    end for line in member.net_connections() for end in (line.laddr, line.raddr)
                ]
                hosts = [end.ip.removeprefix("::ffff:") for end in ends if end]
                assert all(ipaddress.ip_address(host).is_loopback for host in hosts)
        wait_for(lambda: all(island["immigrants"] for island in saved_islands(checkpoint)))
        report, _ = stop(process, town, signal.SIGINT)
    assert {island["pid"] for island in report["islands"]} <= {process.pid, *pids}
    assert all(island["iterations"] for island in report["islands"])
    assert not (town.parent / "sitecustomize.py.log").exists()


@pytest.mark.parametrize("blow", every(2, [signal.SIGKILL, signal.SIGSTOP]))
def test_a_killed_or_hung_actor_is_replaced(town, blow):
    with searching(town) as (process, checkpoint, pids):
        os.kill(pids[0], blow)
        wait_for(lambda: not psutil.pid_exists(pids[0]))
        assert pids[1] in actor_pids(process, checkpoint, 2)
        report, _ = stop(process, town)
    assert sorted(island["restarts"] for island in report["islands"]) == [0, 1]


@pytest.mark.parametrize("victim", every(2, ["raylet", "gcs_server"]))
def test_the_search_outlives_ray(town, victim):
    with searching(town) as (process, checkpoint, _):
        named(process, victim)[0].kill()
        wait_for(lambda: not alive(process.children(recursive=True)))
        wait_for(lambda: process.pid in {island["pid"] for island in saved_islands(checkpoint)})
        _, err = stop(process, town)
    assert "The search goes on in this process" in err


def test_nothing_outlives_a_killed_coordinator(town):
    with searching(town) as (process, _, pids):
        family = process.children(recursive=True)
        os.kill(pids[0], signal.SIGSTOP)
        process.kill()
        assert wait_for(lambda: not alive(family), 10)


@pytest.fixture
def unhurried(monkeypatch):
    """After one order, a run of two islands waits until Ray has given both actors, or failed."""
    begun = set()

    def reserve_in_time(self, islands):
        if self in begun and self._link and len(self._alive - {HERE}) < 2:
            return []
        if reserved := RESERVE(self, islands):
            begun.add(self)
        return reserved

    monkeypatch.setattr(Dispatcher, "reserve", reserve_in_time)
    monkeypatch.setattr("islands.archipelago.workers.dispatcher.usable_cpus", lambda: CPUS)


def test_the_answer_is_the_same_on_actors_as_when_ray_cannot_start(town, tmp_path, unhurried):
    (tmp_path / "ray.py").write_text("raise ImportError('no Ray today')")
    arguments = ["solve", town, "-w", 2, "--iterations", 60_000, "-s", 3]
    on_actors = invoke(*arguments, "-o", tmp_path / "answer.json")
    without = invoke(*arguments, env={"PYTHONPATH": str(tmp_path)})
    assert "no Ray today" in without.stderr
    with NO_RAY:
        uninstalled = invoke(*arguments)
    assert "it is not installed. The search goes on in this process, where" in uninstalled.stderr
    assert on_actors.stdout == without.stdout == uninstalled.stdout != ""
    report = json.loads((tmp_path / "answer.json").read_text())["run"]
    assert len({island["pid"] for island in report["islands"]}) == 2


def test_without_ray_one_island_is_the_default_and_a_cluster_is_refused(town, tmp_path):
    with NO_RAY:
        alone = islands.solve(islands.read(town), iterations=500)
        refused = invoke("solve", town, "--address", "127.0.0.1:1")
        results = tmp_path / "runs.jsonl"
        bench = invoke("bench", town, "--seeds", 2, "--iterations", 500, "--results", results)
    assert (len(alone.islands), alone.warnings) == (1, ())
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "Ray is not installed" in refused.stderr
    assert "The runs take turns in this process" in " ".join(bench.stderr.split())
    assert (bench.returncode, len(results.read_text().splitlines())) == (0, 2)


@thorough
def test_a_city_in_districts_has_the_same_answer_on_actors_as_without(compiled, unhurried):
    city = grid(60, capacity=400)
    assert sizes.breadth_of(city) > sizes.BROADEST
    on_actors = islands.solve(city, workers=2, iterations=85_000)
    assert len({island.pid for island in on_actors.islands} - {os.getpid()}) == 2
    with (
        patch("islands.archipelago.workers.dispatcher.connect"),
        patch.object(Dispatcher, "reserve", RESERVE),
    ):
        assert islands.solve(city, workers=2, iterations=85_000).solution == on_actors.solution


@pytest.mark.parametrize(
    ("seconds", "workers", "cold"), [(2, 2, False), (5, 8, False), (3, 2, True)]
)
def test_the_limit_covers_the_whole_process(town, tmp_path, seconds, workers, cold):
    environment = os.environ | ({"ISLANDS_CACHE_DIR": str(tmp_path)} if cold else {})
    began = time.monotonic()
    done = run("solve", town, "-t", seconds, "-w", workers, env=environment)
    assert time.monotonic() - began < seconds + 1  # The second is for a busy test machine.
    assert done.returncode == 0
    assert done.stdout.startswith("s 0,")


PROGRAM = """
import os, sys, time, islands, ray
from islands.archipelago.workers.private_ray import leave_out_services

leave_out_services()
ray.init(address="local", num_cpus=2, include_dashboard=False, _temp_dir=os.environ["HOME"])

def until_on_actors(progress):
    if all(island.pid not in (0, os.getpid()) for island in progress.islands):
        raise KeyboardInterrupt
    time.sleep(0.5)  # The search rests too, and leaves the cores to the actors as they start.

for _ in range(2):
    print(islands.solve(islands.read(sys.argv[1]), workers=2, progress=until_on_actors).ending)
print(ray.get(ray.remote(num_cpus=2)(lambda: "still running").remote()))
"""


def test_a_program_keeps_the_ray_that_it_started(town):
    with private_environment() as environment:
        command = [sys.executable, "-c", PROGRAM, town]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=150)
    assert done.stdout.splitlines()[-3:] == ["interrupt", "interrupt", "still running"], done.stderr
