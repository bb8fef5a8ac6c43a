"""Trying again to join a cluster, with stand-ins for the gateways."""

import time
from contextlib import closing
from multiprocessing import Pipe
from queue import SimpleQueue

import pytest

from islands.archipelago.workers import launch, link
from islands.archipelago.workers.messages import Fatal, Joined, Notice, RayGone
from islands.model.errors import InputError
from tests.support.processes import wait_for


@pytest.fixture
def connect(monkeypatch):
    """Link to gateways that say these first words in turn, or for None keep silent."""
    gateways, events = [], SimpleQueue()

    def connect(*first_words):
        class Gateway:
            def __init__(self, *_):
                self.connection, self.far_end = Pipe()
                self.ended = False
                if (word := first_words[len(gateways)]) is not None:
                    self.far_end.send(word)
                gateways.append(self)

            def connect(self):
                return self.connection

            def end(self):
                self.ended = True
                self.far_end.close()

        monkeypatch.setattr(launch, "Gateway", Gateway)
        monkeypatch.setattr(link, "JOINING_SECONDS", (0.05,) * 3)
        return link.connect("service", "head:1", 1, events.put), gateways, events

    return connect


def test_commands_wait_for_the_gateway_that_joins(connect):
    line, gateways, events = connect(None, RayGone("its server died"), Joined())
    with closing(line):
        line.send("hire")
        for reason in ("no answer in 0.05 s", "its server died"):
            text = f"could not join the Ray cluster at head:1: {reason}. Trying again."
            assert events.get(timeout=30) == Notice(text)
        wait_for(lambda: len(gateways) == 3)
        assert gateways[2].far_end.recv() == "hire"
        assert [gateway.ended for gateway in gateways] == [True, True, False]
    assert gateways[2].ended


def test_a_gateway_that_has_joined_may_be_silent_for_ever(connect):
    line, gateways, events = connect(Joined())
    with closing(line):
        wait_for(lambda: gateways)
        time.sleep(0.3)
        assert (len(gateways), gateways[0].ended, events.empty()) == (1, False, True)


def test_the_last_try_gives_up(connect):
    line, _, events = connect(None, None, None)
    with closing(line):
        assert [type(events.get(timeout=30)) for _ in range(3)] == [Notice, Notice, RayGone]


def test_a_mistake_of_the_user_is_not_tried_again(connect):
    line, gateways, events = connect(Fatal(InputError("wrong token")))
    with closing(line):
        assert isinstance(events.get(timeout=30), Fatal)
    assert len(gateways) == 1
