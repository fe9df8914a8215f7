"""The text of a file, in the encodings that editors save."""

import codecs
import os
from typing import BinaryIO

from holosym import limits
from holosym.errors import ArgumentError, ParseError

_WIDEST_CHARACTER = 4  # bytes
_MARKS = {  # UTF-32's first, since it begins as UTF-16's does
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def read_file(path: str | os.PathLike[str], longest: int = limits.TEXT_LENGTH) -> str:
    try:
        with open(path, "rb") as file:
            return read_stream(file, longest)
    except OSError as error:
        raise ArgumentError(f"cannot read {path}: {error.strerror}") from None


def read_stream(stream: BinaryIO, longest: int = limits.TEXT_LENGTH) -> str:
    """All of `stream`, unless it is certain to be over `longest` characters."""
    most = _WIDEST_CHARACTER * (longest + 1)
    data = stream.read(most + 1)
    limits.check_size("the size of the file in bytes", len(data), most, "give a shorter one")
    return decode(data)


def decode(data: bytes) -> str:
    """Unicode if it is marked or valid as such, and else Windows-1252.

    Another code page does no harm: its letters are either in a comment, or refused by the grammar.
    """
    *likelier, last = _encodings(data)
    for encoding in likelier:
        try:
            return _tidy(data.decode(encoding))
        except UnicodeDecodeError:
            continue
    try:
        return _tidy(data.decode(last))
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise ParseError(
            f"line {line} is neither Unicode nor Windows-1252: save the file as UTF-8"
        ) from None


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return [encoding]
    if b"\0" in data[:2]:  # UTF-16 without its mark
        return ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    return ["utf-8", "cp1252"]


def _tidy(text: str) -> str:
    """With Unix line ends, and without the end-of-file mark of DOS."""
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
