"""Builds the kernel, once for each instruction set. All else is in pyproject.toml.

If a build fails, the package is installed without it. The Makefile sets HOLOSYM_BUILD: strict makes
each warning and failure an error, sanitized adds the sanitizers to that, and none builds nothing.
"""

import copy
import os
import platform
import runpy
import sysconfig
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

KERNEL = Path("holosym/kernel")
AVX2 = ["-mavx2", "-mfma", "-mbmi", "-mbmi2"]
AVX512 = [*AVX2, "-mavx512f", "-mavx512dq", "-mavx512bw", "-mavx512vl"]
INSTRUCTION_SETS = {"portable": []}
if platform.machine().lower() in ("x86_64", "amd64"):
    INSTRUCTION_SETS |= {"avx2": AVX2, "avx512": AVX512}

# The proofs count each rounding, so the compiler may neither fuse nor reorder.
FLAGS = ["-std=gnu11", "-O2", "-g0", "-fno-fast-math", "-ffp-contract=off", "-fvisibility=hidden"]
STRICT = ["-Wall", "-Wextra", "-Wshadow", "-Wvla", "-Werror"]
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
CHECKS = {"strict": STRICT, "sanitized": [*STRICT, *SANITIZERS, "-O1", "-g1", "-fno-wrapv"]}
MODE = os.environ.get("HOLOSYM_BUILD", "lenient")
IS_BUILT = MODE != "none" and not sysconfig.get_config_var("Py_GIL_DISABLED")  # no stable ABI there


def kernel(name: str) -> Extension:
    return Extension(
        f"holosym.kernel._{name}",
        sources=sorted(path.as_posix() for path in KERNEL.glob("c/*.c")),
        define_macros=[
            ("Py_LIMITED_API", "0x030B0000"),
            (f"KERNEL_{name.upper()}", None),
            ("KERNEL_NAME", name),
            ("KERNEL_SOURCES", runpy.run_path(str(KERNEL / "sources.py"))["fingerprint"]()),
        ],
        extra_compile_args=[*FLAGS, *INSTRUCTION_SETS[name], *CHECKS.get(MODE, [])],
        extra_link_args=SANITIZERS if MODE == "sanitized" else [],
        libraries=["m"],
        py_limited_api=True,
        optional=MODE not in CHECKS,
    )


class BuildKernels(build_ext):
    """The builds share their sources, so each needs its own place for object files."""

    def build_extension(self, extension: Extension) -> None:
        Path(self.get_ext_fullpath(extension.name)).unlink(missing_ok=True)  # it may be stale
        command = copy.copy(self)
        command.build_temp = os.path.join(self.build_temp, extension.name)
        build_ext.build_extension(command, extension)


setup(
    ext_modules=[kernel(name) for name in INSTRUCTION_SETS] if IS_BUILT else [],
    cmdclass={"build_ext": BuildKernels},
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if IS_BUILT else {},
)
