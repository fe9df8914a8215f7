import pytest

from holosym.kernel.loading import INSTRUCTION_SETS, available, native


@pytest.fixture(params=INSTRUCTION_SETS)
def kernel(request, monkeypatch):
    """Each build that this machine runs. It is also the one that the package uses meanwhile."""
    if request.param not in available():
        pytest.skip(f"no {request.param} kernel here")
    monkeypatch.setenv("HOLOSYM_KERNEL", request.param)
    return native()
