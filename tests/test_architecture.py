"""Imports go one way."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import holosym

PACKAGE = Path(holosym.__file__).parent
LAYERS = [
    *("version", "errors", "storage", "limits", "kernel", "algebra", "backends", "algorithms"),
    *("symbolic", "reading", "deriving", "sequences", "compiler", "planning", "walking"),
    *("infinity", "functions", "proving", "presentation", "api"),
    *("compatibility", "cli", "__main__", "__init__"),
]


def imports():
    for path in PACKAGE.rglob("*.py"):
        module = ".".join(path.relative_to(PACKAGE).with_suffix("").parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield from ((module, f"{node.module}.{name.name}") for name in node.names)
            elif isinstance(node, ast.Import):
                yield from ((module, name.name) for name in node.names)


def test_a_layer_imports_only_from_those_below():
    for module, name in imports():
        if name.startswith("holosym."):
            assert LAYERS.index(name.split(".")[1]) <= LAYERS.index(module.split(".")[0]), (
                module,
                name,
            )


def test_modules_form_no_cycle():
    graph = {module: set() for module, _ in imports()}
    for module, name in imports():
        inner = name.removeprefix("holosym.")
        graph[module] |= {inner, inner.rpartition(".")[0]} & set(graph)
    assert set(TopologicalSorter(graph).static_order()) == set(graph)


def test_the_numerical_core_knows_no_sympy_and_nothing_runs_text():
    for module, name in imports():
        assert not (
            module.split(".")[0] in ("kernel", "algebra", "backends", "algorithms")
            and name.startswith("sympy")
        )
        assert name.rpartition(".")[2] not in ("sympify", "parse_expr", "lambdify")
