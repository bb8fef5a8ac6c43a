"""From a file to text, however it was saved."""

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterable, Sequence
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import IO, NamedTuple

from islands.formats.foreign import foreign, seems_to_be
from islands.model.errors import InputError

MAX_BYTES = 256 * 2**20
"""Of a text file, once unpacked. A city's own file of 250,000 streets fits."""

_GZIP_MARK = b"\x1f\x8b"
_COMMENT_OR_RULE = re.compile(r"#|//|[-=*_\s]*$")
_INVISIBLE = re.compile(r"[\u200b\u200e\u200f\u2060\ufeff]|\x1b\[[0-9;]*m")

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}

# Which of every four bytes are zero when the characters are ASCII.
_ZERO_BYTES = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}

# What is not UTF-8 is Windows-1252, byte by byte, since files that were pasted together mix them.
# A byte that the code page lacks is spelled out, so that names which differ still do.
_STRAY_BYTES = {
    chr(0xDC00 + byte): bytes([byte]).decode("cp1252", errors="backslashreplace")
    for byte in range(0x80, 0x100)
}


class Decoded(NamedTuple):
    """Text, and the encoding that it had. One that is `guessed` may be another code page."""

    text: str
    encoding: str
    guessed: bool = False


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file, gzipped or not. The path `-` is standard input."""
    return read_decoded(path).text


def read_decoded(path: str | os.PathLike[str], encoding: str | None = None) -> Decoded:
    try:
        return decode(_read_bytes(path), encoding)
    except FileNotFoundError:
        cause = "there is no such file."
    except IsADirectoryError:
        cause = "this is a directory. Name a file in it."
    except (gzip.BadGzipFile, EOFError, zlib.error):
        cause = "the gzip archive is damaged or cut short."
    except OSError as error:
        cause = f"the file cannot be read: {error.strerror or error}."
    except InputError as error:
        cause = str(error)
    raise InputError(f"{source_name(path)}: {cause}")


def decode(raw: bytes, encoding: str | None = None) -> Decoded:
    """Decode `encoding`, or UTF-8, -16 or -32, marked or not, or else Windows-1252.

    Binary data is refused.
    """
    decoded = _decode_as(raw, encoding) if encoding else _decode_unnamed(raw)
    # DOS ends a file with Ctrl-Z, and some copying tools pad it with zeros.
    text = decoded.text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(foreign(seems_to_be(raw) or "binary data"))
    return decoded._replace(text=text)


def _decode_as(raw: bytes, encoding: str) -> Decoded:
    try:
        return Decoded(raw.decode(encoding), encoding)
    except UnicodeError:
        raise InputError(f"it is not in {encoding}. Check --encoding.") from None


def _decode_unnamed(raw: bytes) -> Decoded:
    if encoding := _evident_encoding(raw):
        family = encoding.removesuffix("-le").removesuffix("-be").upper()
        return Decoded(raw.decode(encoding, errors="replace"), family)
    with suppress(UnicodeError):
        return Decoded(raw.decode(), "UTF-8")
    text = raw.decode("utf-8", errors="surrogateescape")
    for stray, character in _STRAY_BYTES.items():
        text = text.replace(stray, character)
    return Decoded(text, "Windows-1252", guessed=True)


def source_name(path: str | os.PathLike[str]) -> str:
    """What messages call the file."""
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def visible_lines(text: str) -> list[str]:
    """Lines as an editor numbers them, stripped of margins, colour codes and zero-width marks."""
    text = _INVISIBLE.sub("", text).replace("\r\n", "\n").replace("\r", "\n")
    return [line.strip() for line in text.split("\n")]


def is_comment(line: str) -> bool:
    """Whether a line of a benchmark file says nothing: a comment, a rule of dashes, or a blank."""
    return _COMMENT_OR_RULE.match(line) is not None


def excerpt(text: str) -> str:
    """Quote a piece of a file in a message, briefly and with no control characters."""
    text = " ".join(text[:200].split())
    return repr(text if len(text) <= 50 else text[:47] + "...")


def printable(text: str) -> str:
    """Text from a file, made harmless to a terminal."""
    return "".join(char if char.isprintable() or char == "\n" else " " for char in text)


def counted(number: int, noun: str) -> str:
    """A number of things for a message, such as "1 route" or "1,200 routes"."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def some_of(names: Iterable[str], most: int = 5) -> str:
    """The first few different `names`, for a message, and how many more there are."""
    different = list(dict.fromkeys(names))
    more = f" and {len(different) - most:,} more" if len(different) > most else ""
    return ", ".join(different[:most]) + more


def choices(wanted: str, known: Sequence[str]) -> str:
    """A sentence that lists what there is instead of `wanted`, the most like it first."""
    closest = get_close_matches(wanted, known, 3)
    listed = list(dict.fromkeys([*closest, *filter(None, known)]))
    shown = ", ".join(repr(name[:40]) for name in listed[:12])
    return f"It has {shown or 'none'}{', and more' if len(listed) > 12 else ''}."


def _read_bytes(path: str | os.PathLike[str]) -> bytes:
    if os.fspath(path) == "-":
        raw = _read_within_limit(sys.stdin.buffer)
    else:
        with Path(path).open("rb") as file:
            raw = _read_within_limit(file)
    if raw.startswith(_GZIP_MARK):
        return _read_within_limit(gzip.GzipFile(fileobj=io.BytesIO(raw)))
    return raw


def _read_within_limit(stream: IO[bytes] | gzip.GzipFile) -> bytes:
    raw = stream.read(MAX_BYTES + 1)
    if len(raw) > MAX_BYTES:
        raise InputError(f"the file is over the limit of {MAX_BYTES // 2**20} MB.")
    return raw


def _evident_encoding(raw: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if raw.startswith(mark):
            return encoding
    # Digits and separators are ASCII in any language, so even a file of Greek names shows it.
    columns = [raw[offset:4096:4] for offset in range(4)]
    zeros = [column.count(0) for column in columns]
    if 10 * max(zeros) < len(columns[0]):
        return None
    first, second, third, fourth = (4 * count > max(zeros) for count in zeros)
    return _ZERO_BYTES.get((first, second, third, fourth))
