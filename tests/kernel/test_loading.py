import os
import platform
from pathlib import Path

import pytest

from holosym.errors import ArgumentError
from holosym.kernel import loading
from holosym.kernel.loading import INSTRUCTION_SETS, available, instruction_set, native

BUILD = os.environ.get("HOLOSYM_BUILD")


@pytest.fixture
def reloaded():
    loading._load.cache_clear()
    loading._widest.cache_clear()
    yield
    loading._load.cache_clear()
    loading._widest.cache_clear()


@pytest.mark.skipif(BUILD not in ("strict", "sanitized"), reason="the kernel is optional")
def test_make_tests_the_kernel_that_it_built(monkeypatch):
    monkeypatch.delenv("HOLOSYM_KERNEL", raising=False)
    assert (b"__asan_init" in Path(native().__file__).read_bytes()) == (BUILD == "sanitized")
    assert available()[0] == native().widest_supported()
    if platform.system() == "Linux" and "avx2" in Path("/proc/cpuinfo").read_text().split():
        assert "avx2" in available()


def test_the_setting_is_a_cap(monkeypatch):
    for place, cap in enumerate(INSTRUCTION_SETS):
        monkeypatch.setenv("HOLOSYM_KERNEL", cap.upper())
        allowed = [name for name in available() if name in INSTRUCTION_SETS[place:]]
        assert instruction_set() == [*allowed, "off"][0]
    monkeypatch.setenv("HOLOSYM_KERNEL", "off")
    assert native() is None


def test_a_bad_setting_names_the_good_ones(monkeypatch):
    monkeypatch.setenv("HOLOSYM_KERNEL", "sse2")
    with pytest.raises(ArgumentError, match="'sse2'.*avx512, avx2, portable or off"):
        native()


def test_a_stale_build_is_not_used(kernel, reloaded, monkeypatch):
    monkeypatch.setattr(loading, "fingerprint", lambda: "changed")
    with pytest.warns(RuntimeWarning, match="make kernel"):
        assert native() is None
