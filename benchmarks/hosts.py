"""Solve across three hosts with slow links, while one of them is cut off and comes back.

    sudo python benchmarks/hosts.py FILE --cut 40

Each host has its own network, processes, name and /tmp, in Linux namespaces, and runs a stock Ray
node. The only way between them is a switch in this process, and there is no way out. It needs root,
`ip` and `unshare`.
"""

import asyncio
import fcntl
import json
import os
import secrets
import struct
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import click
import psutil

import islands
from islands.search.cache import cache_dir

HOSTS = (1, 2, 3)
HEAD = "192.0.2.1:6379"
TUNSETIFF, TUNNEL_OF_BARE_PACKETS = 0x400454CA, 0x1001

STALLED = 4
"""Seconds without a new step in the checkpoint after which an island counts as stalled."""


class Switch:
    """Passes packets on after a delay, and drops those to and from a host that is `cut`."""

    def __init__(self, delay: float) -> None:
        self.cut: int | None = None
        self._delay = delay
        self._ports: dict[int, int] = {}
        self._loop = asyncio.new_event_loop()
        threading.Thread(target=self._loop.run_forever, daemon=True).start()

    def add_port(self, host: int) -> str:
        port = self._ports[host] = os.open("/dev/net/tun", os.O_RDWR)
        name = f"link{host}"
        fcntl.ioctl(port, TUNSETIFF, struct.pack("16sH", name.encode(), TUNNEL_OF_BARE_PACKETS))
        self._loop.call_soon_threadsafe(self._loop.add_reader, port, self._take, host)
        return name

    def _take(self, host: int) -> None:
        with suppress(OSError):
            packet = os.read(self._ports[host], 2**16)
            # A host's number is the last byte of its address.
            is_ipv4, receiver = packet[0] >> 4 == 4, packet[19]
            if is_ipv4 and receiver in HOSTS and self.cut not in (host, receiver):
                self._loop.call_later(self._delay, self._give, receiver, packet)

    def _give(self, host: int, packet: bytes) -> None:
        with suppress(OSError):
            os.write(self._ports[host], packet)


class Host:
    def __init__(self, number: int, switch: Switch, environment: dict[str, str]) -> None:
        self.address, self._environment = f"192.0.2.{number}", environment
        apart = ["--net", "--mount", "--uts", "--pid", "--mount-proc", "--kill-child"]
        self._keeper = psutil.Popen(["unshare", *apart, "sleep", "infinity"])
        while not (first := self._keeper.children()):
            time.sleep(0.05)
        self._pid, link = str(first[0].pid), switch.add_port(number)
        subprocess.run(["ip", "link", "set", link, "netns", self._pid], check=True)
        set_up = f"""hostname host{number}; mount -t tmpfs tmp /tmp; ip link set lo up
            ip address add {self.address}/24 dev {link}; ip link set {link} up"""
        assert self.start("sh", "-ec", set_up).wait() == 0

    def start(self, *command: object, **options: object) -> subprocess.Popen:
        enter = ["nsenter", "--target", self._pid, "--net", "--mount", "--uts", "--pid"]
        return subprocess.Popen([*enter, *map(str, command)], env=self._environment, **options)

    def run_ray(self, *role: str) -> None:
        """A node that Ray has given up for dead exits. It is started again, as by systemd."""
        start = [Path(sys.executable).with_name("ray"), "start", "--block", "--num-cpus=1", *role]
        start += [f"--node-ip-address={self.address}", "--object-store-memory=200000000"]
        node = self.start(
            "sh",
            "-c",
            'while :; do "$@"; done',
            "-",
            *start,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert any("Ray runtime started" in line for line in node.stdout)
        threading.Thread(target=node.stdout.read, daemon=True).start()

    def end(self) -> None:
        self._keeper.kill()


@click.command()
@click.argument("file", type=click.Path(exists=True, resolve_path=True, path_type=Path))
@click.option("--delay", default=0.02, help="Seconds for each packet, each way.")
@click.option("--cut", default=10.0, help="Seconds for which a host is cut off.")
@click.option("--victim", default=3, help="The host that is. Host 1 is the head.")
@click.option("--command-on", default=1, help="The host on which the command runs.")
@click.option("--seconds", default=60.0, help="The time limit.")
@click.option("--inside", is_flag=True, hidden=True)
def main(
    file: Path, delay: float, cut: float, victim: int, command_on: int, seconds: float, inside: bool
) -> None:
    if not inside:
        os.execvp("unshare", ["unshare", "--net", *sys.orig_argv, "--inside"])
    with ExitStack() as stack:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory(dir="/var/tmp")))
        switch, hosts = Switch(delay), {}
        environment = private_environment(home)
        for number in HOSTS:
            hosts[number] = Host(number, switch, environment)
            stack.callback(hosts[number].end)
        hosts[1].run_ray("--head", "--include-dashboard=false")
        for number in HOSTS[1:]:
            hosts[number].run_ray(f"--address={HEAD}")

        answer, checkpoint, began = home / "answer.json", home / "checkpoint", time.monotonic()
        command = [sys.executable, "-m", "islands", "solve", file, "-w3", f"-t{seconds}", "-q"]
        command += ["--no-bound", f"--address={HEAD}", f"-o{answer}", f"--checkpoint={checkpoint}"]
        solving = hosts[command_on].start(*command, stdout=subprocess.DEVNULL)

        def say(text: str) -> None:
            click.echo(f"{time.monotonic() - began:5.1f} s  {text}")

        cut_at, places, watcher = None, [], Watcher(checkpoint)
        while solving.poll() is None:
            time.sleep(0.05)
            if (now := watcher.places()) != places:
                say(f"islands on {', '.join(places := now)}")
            if cut_at is None and len(set(places) - {"-"}) == len(HOSTS):
                switch.cut, cut_at = victim, time.monotonic()
                say(f"host{victim} is cut off")
            elif switch.cut and time.monotonic() > cut_at + cut:
                switch.cut = None
                say(f"host{victim} is back")
        is_on_time = time.monotonic() - began <= seconds
        say(f"exit status {solving.returncode}")
        instance = islands.read(file)
        click.echo(f"verified: {islands.verify(instance, islands.read_solution(answer, instance))}")
        for island in json.loads(answer.read_text())["run"]["islands"]:
            click.echo("{host}: {iterations:,} steps, {restarts} restarts".format(**island))
    sys.exit(solving.returncode or not is_on_time or cut_at is None)


def private_environment(home: Path) -> dict[str, str]:
    # Without this file in its home directory, a Ray head asks cloud metadata addresses.
    (home / "ray_bootstrap_config.yaml").write_text("{}\n")
    return os.environ | {
        "HOME": str(home),
        "ISLANDS_CACHE_DIR": str(cache_dir().parent),
        "PYTHONUNBUFFERED": "1",
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(16),
        "RAY_USAGE_STATS_ENABLED": "0",
    }


class Watcher:
    """Reads where each island works from the checkpoint. One that has stalled is nowhere."""

    def __init__(self, checkpoint: Path) -> None:
        self._checkpoint = checkpoint
        self._first_seen: dict[tuple[int, int], float] = {}

    def places(self) -> list[str]:
        if not self._checkpoint.exists():
            return []
        now, places = time.monotonic(), []
        search = json.loads(self._checkpoint.read_text())["search"]
        for number, island in enumerate(search["islands"]):
            since = self._first_seen.setdefault((number, island["steps"]), now)
            places.append(island["host"] if island["host"] and now < since + STALLED else "-")
        return places


if __name__ == "__main__":
    main()
