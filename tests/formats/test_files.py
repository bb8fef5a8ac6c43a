import errno
import os
import stat

import pytest

from islands.formats.files import check_writable, write_atomically
from islands.model.errors import InputError


@pytest.fixture
def earlier(tmp_path):
    path = tmp_path / "answer.txt"
    path.write_text("earlier")
    return path


def test_a_replaced_file_keeps_its_mode(earlier):
    earlier.chmod(0o640)
    write_atomically(earlier, "später")
    assert earlier.read_bytes() == "später".encode()
    assert stat.S_IMODE(earlier.stat().st_mode) == 0o640


def test_a_link_stays_a_link(earlier):
    link = earlier.with_name("link")
    link.symlink_to(earlier.name)
    write_atomically(link, b"later")
    assert link.is_symlink()
    assert earlier.read_text() == "later"


def test_a_full_disk_leaves_the_earlier_file_and_nothing_else(earlier, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        write_atomically(earlier, "later")
    assert earlier.read_text() == "earlier"
    assert list(earlier.parent.iterdir()) == [earlier]


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    check_writable(pipe)
    write_atomically(pipe, "q 25")
    assert os.read(reader, 100) == b"q 25"
    os.close(reader)


def test_checking_changes_nothing(earlier):
    check_writable(earlier)
    check_writable(earlier.with_name("new.txt"))
    assert list(earlier.parent.iterdir()) == [earlier]
    assert earlier.read_text() == "earlier"


@pytest.mark.parametrize(
    ("name", "message"),
    [
        (".", "it is a directory"),
        ("absent/answer.txt", "there is no directory"),
        ("answer.txt/inside.txt", "Not a directory"),
        ("x" * 300, "too long"),
    ],
    ids=["directory", "no parent", "under a file", "long name"],
)
def test_a_hopeless_path_is_refused_beforehand(earlier, name, message):
    with pytest.raises(InputError, match=message):
        check_writable(earlier.parent / name)
