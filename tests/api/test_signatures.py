"""Completion and `help` show what a function takes."""

import inspect
import subprocess
import sys

import pytest

import holosym as hs

OPTIONS = [
    "dps",
    "prec",
    "subs",
    "index",
    "method",
    "step",
    "backend",
    "modulus",
    "workers",
    "progress",
]


@pytest.mark.parametrize(
    "name",
    [
        "evaluate",
        "evaluate_many",
        "terms",
        "explain",
        "rising",
        "hyper",
        "gamma",
        "plot_terms",
        "plot_steps",
    ],
)
def test_options_are_in_the_signature_and_the_docstring(name):
    function = getattr(hs, name)
    for option in OPTIONS:
        assert option in inspect.signature(function).parameters
        assert f"\n{option}\n    " in function.__doc__


def test_the_version():
    done = subprocess.run(
        [sys.executable, "-m", "holosym", "--version"], capture_output=True, text=True, check=True
    )
    assert done.stdout.split() == ["holosym", hs.__version__]
