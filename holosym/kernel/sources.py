"""The C sources, and their fingerprint. The build runs this file too, so it stands alone."""

import zlib
from pathlib import Path

DIRECTORY = Path(__file__).with_name("c")


def fingerprint() -> str | None:
    """A checksum that each build records. None in an installed wheel, which has no sources."""
    paths = sorted(DIRECTORY.glob("*.[ch]"))
    if not paths:
        return None
    return f"crc{zlib.crc32(b''.join(path.read_bytes() for path in paths)):08x}"
