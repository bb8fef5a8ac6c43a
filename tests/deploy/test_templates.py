"""The shell scripts, run against stand-ins for Ray, Slurm and the solver."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the scripts are for Linux")

RAY_START = """
import json, os, signal, sys
from pathlib import Path

options = dict(word.partition("=")[::2] for word in sys.argv[2:])
if "--head" not in options and os.environ.get("WORKERS_FAIL"):
    sys.exit(1)
guard = Path.home() / "ray_bootstrap_config.yaml"
seen = {"pid": os.getpid(), "options": options, "guard": guard.read_text()}
seen |= {name: value for name, value in os.environ.items() if name.startswith("RAY_")}
Path("head.json" if "--head" in options else "worker.json").write_text(json.dumps(seen))
Path(options["--temp-dir"], "ray_current_cluster").write_text("127.0.0.1:1234")
signal.pause()
"""


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Put a script of the given name first on PATH."""
    directory = tmp_path / "bin"
    directory.mkdir()
    monkeypatch.setenv("PATH", f"{directory}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.chdir(tmp_path)

    def add(name, source, interpreter="/bin/sh"):
        (directory / name).write_text(f"#!{interpreter}\n{source}\n")
        (directory / name).chmod(0o755)

    return add


def run(script, *arguments, **environment):
    return subprocess.run(
        ["bash", ROOT / script, *arguments],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=30,
    )


@pytest.fixture
def slurm_job(stand_in):
    stand_in("ray", RAY_START, sys.executable)
    stand_in("scontrol", "echo NodeAddr=127.0.0.1")
    stand_in("getent", "echo 127.0.0.1 STREAM")
    stand_in("srun", 'while [ "$1" != bash ]; do shift; done; exec "$@"')
    stand_in("islands", 'echo "$@"; touch islands-7.checkpoint; exit "${STATUS:-0}"')
    allocation = {
        "SLURM_JOB_ID": "7",
        "SLURM_JOB_NUM_NODES": "1",
        "SLURM_CPUS_PER_TASK": "8",
        "SLURMD_NODENAME": "a",
    }
    return lambda **more: run("configs/cluster/slurm.sbatch", "inst.dat", **allocation, **more)


def nodes():
    return [json.loads(Path(name).read_text()) for name in ("head.json", "worker.json")]


def test_a_slurm_job_guards_its_nodes_and_gives_them_a_token_of_its_own(slurm_job):
    assert slurm_job(RAY_AUTH_MODE="disabled", RAY_AUTH_TOKEN="inherited").returncode == 0
    head, worker = nodes()
    assert len(head["RAY_AUTH_TOKEN"]) == 64
    for node in head, worker:
        assert node["RAY_AUTH_TOKEN"] == head["RAY_AUTH_TOKEN"]
        assert node["RAY_AUTH_TOKEN"] not in str(node["options"])
        assert node["RAY_AUTH_MODE"] == "token"
        assert node["RAY_USAGE_STATS_ENABLED"] == "0"
        assert node["guard"] == "{}\n"


@pytest.mark.parametrize("status", [0, 143])
def test_a_slurm_job_leaves_nothing_but_the_checkpoint_of_an_unfinished_search(slurm_job, status):
    assert slurm_job(STATUS=str(status)).returncode == status
    assert Path("islands-7.checkpoint").exists() == bool(status)
    for node in nodes():
        assert not Path("/proc", str(node["pid"])).exists()
        assert not Path(node["options"]["--temp-dir"]).exists()


def test_a_slurm_job_shares_its_cpus_out_among_islands(slurm_job):
    assert "--workers 2 --set cpus_per_island=3" in slurm_job(CPUS_PER_ISLAND="3").stdout


def test_a_slurm_job_that_no_node_joins_fails(slurm_job):
    job = slurm_job(WORKERS_FAIL="1")
    assert (job.returncode, job.stdout) == (1, "")
    assert "No node joined" in job.stderr


def test_a_ray_job_uploads_the_instance_alone_and_prints_the_answer_alone(stand_in):
    stand_in("ray", 'echo "uploaded: $(ls "$6")"; echo "s 0,(1,2),0"; echo "q 2"; exit 3')
    Path("my town.dat").touch()
    Path("private.txt").touch()
    job = run("configs/cluster/ray-job.sh", "my town.dat", RAY_API_SERVER_ADDRESS="unused")
    assert job.stdout == "s 0,(1,2),0\nq 2\n"
    assert job.stderr == "uploaded: my town.dat\n"
    assert job.returncode == 3
