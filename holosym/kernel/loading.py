"""The choice among the builds of the kernel."""

import os
import warnings
from functools import cache
from importlib import import_module
from types import ModuleType

from holosym.errors import ArgumentError
from holosym.kernel.sources import fingerprint

INSTRUCTION_SETS = ("avx512", "avx2", "portable")  # the widest first


def native() -> ModuleType | None:
    """The widest build that the processor runs and HOLOSYM_KERNEL allows, if there is one."""
    return _widest(os.environ.get("HOLOSYM_KERNEL", ""))


def instruction_set() -> str:
    """The name of the build in use, or "off"."""
    kernel = native()
    return kernel.NAME if kernel else "off"


def available() -> list[str]:
    """The instruction sets that are built and that this processor runs, the widest first."""
    return [name for name in _supported() if _load(name)]


@cache
def _widest(setting: str) -> ModuleType | None:
    cap = setting.strip().lower() or INSTRUCTION_SETS[0]
    if cap == "off":
        return None
    if cap not in INSTRUCTION_SETS:
        raise ArgumentError(
            f"HOLOSYM_KERNEL is {setting!r}: set it to {', '.join(INSTRUCTION_SETS)} or off, "
            "or unset it"
        )
    allowed = INSTRUCTION_SETS[INSTRUCTION_SETS.index(cap) :]
    builds = (_load(name) for name in _supported() if name in allowed)
    return next(filter(None, builds), None)


def _supported() -> tuple[str, ...]:
    """The portable build is asked, since merely importing one that is too wide may crash."""
    portable = _load("portable")
    if portable is None:
        return ()
    return INSTRUCTION_SETS[INSTRUCTION_SETS.index(portable.widest_supported()) :]


@cache
def _load(name: str) -> ModuleType | None:
    try:
        build = import_module(f"holosym.kernel._{name}")
    except ImportError:
        return None
    if fingerprint() not in (None, build.SOURCES):
        warnings.warn(
            f"holosym's {name} kernel was built from other C sources, and is not used: "
            "run `make kernel` or `pip install --editable .` again",
            RuntimeWarning,
            stacklevel=1,
        )
        return None
    return build
