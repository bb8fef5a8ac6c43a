"""Running the command line as a user does, and finding the processes that it starts."""

import json
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from unittest.mock import patch

import psutil
from click.testing import CliRunner

from islands.commands import cli

ISLANDS = [sys.executable, "-m", "islands"]

CPUS = 3
"""What a watched run believes that the machine has."""

# A run that a test watches through its checkpoint saves that often. It also searches in short
# spans and rests between them, or its islands would take the cores that Ray needs to start.
WATCHED = f"""
import time
from unittest.mock import patch
from islands.archipelago.workers.dispatcher import Dispatcher
from islands.commands import main

def rest_and_wait(self, seconds, wait=Dispatcher.wait):
    time.sleep(0.1)
    return wait(self, seconds)

Dispatcher.wait = rest_and_wait
patch("islands.archipelago.spans.SPAN_SECONDS", 0.005).start()
patch("islands.archipelago.workers.dispatcher.usable_cpus", lambda: {CPUS}).start()
patch("islands.archipelago.observer.CHECKPOINT_INTERVAL", 0.2).start()
main()
"""


def invoke(*arguments, **options):
    """As `run`, but in this process, which saves a second."""
    words = list(map(str, arguments))
    # A time limit counts from the start of the process, and this one may be minutes old.
    with patch("islands.commands.process.started", time.monotonic):
        done = CliRunner().invoke(cli, words, catch_exceptions=False, **options)
    return subprocess.CompletedProcess(words, done.exit_code, done.stdout, done.stderr)


def run(*arguments, **options):
    command = [*ISLANDS, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=150, **options)


@contextmanager
def running(*arguments, **options):
    command = [sys.executable, "-c", WATCHED, *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with psutil.Popen(command, **pipes, **options) as process:
        try:
            yield process
        finally:
            with suppress(psutil.Error):
                process.kill()


def wait_for(condition, seconds=60):
    give_up = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < give_up, "waited in vain"
        time.sleep(0.05)
    return found


def named(parent, word):
    """The living descendants of `parent` whose title holds `word`."""
    found = []
    for process in parent.children(recursive=True):
        with suppress(psutil.Error):
            if word in " ".join(process.cmdline()[:1]):
                found.append(process)
    return found


def alive(processes):
    found = []
    for process in processes:
        with suppress(psutil.Error):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                found.append(process)
    return found


def saved_islands(checkpoint):
    """What a running solve last wrote about its islands."""
    return json.loads(checkpoint.read_text())["search"]["islands"] if checkpoint.exists() else []


def actor_pids(process, checkpoint, count):
    """Wait until `count` islands have reported from living actors of their own."""

    def pids():
        own = {island["pid"] for island in saved_islands(checkpoint)} - {0, process.pid}
        return own if len([pid for pid in own if psutil.pid_exists(pid)]) == count else None

    return sorted(wait_for(pids))
