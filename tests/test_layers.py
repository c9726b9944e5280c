import ast
import subprocess
import sys

import pytest

from .conftest import ROOT

BASE = ["errors", "budget", "notation", "wording"]
LAYERS = [*BASE, "algebra", "analysis", "reading", "audit", "inputs", "reporting", "api", "cli", "__init__", "__main__"]
SOURCES = sorted((ROOT / "symbolic").rglob("*.py"))


def imported_layers(path):
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = list(package[: len(package) + 1 - node.level]) if getattr(node, "level", 0) else []
            module = (getattr(node, "module", None) or "").split(".")
            for name in node.names:
                parts = [part for part in [*start, *module, *name.name.split(".")] if part]
                if parts[0] == "symbolic":
                    yield parts[1]


def test_each_layer_imports_only_from_below():
    for path in SOURCES:
        own = path.relative_to(ROOT / "symbolic").parts[0].removesuffix(".py")
        above = {layer for layer in imported_layers(path) if LAYERS.index(layer) > LAYERS.index(own)}
        assert not above, f"{path} imports {above}"


def test_the_check_sees_imports():
    assert {"algebra", "errors"} <= set(imported_layers(ROOT / "symbolic/analysis/field.py"))


@pytest.mark.parametrize("name", ["singh", "verma", "yusrianto", "ghorai", "pokhrel", "rosenzweig"])
def test_the_engine_knows_no_paper_by_name(name):
    for path in [*SOURCES, *(p for p in (ROOT / "templates").rglob("*") if p.is_file())]:
        assert name not in path.read_text(encoding="utf-8").lower(), path


def test_only_a_python_model_is_executed():
    calls = [
        (path.name, name)
        for path in SOURCES
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call)
        and (name := getattr(node.func, "id", getattr(node.func, "attr", ""))) in ("eval", "exec", "parse_expr")
    ]
    assert calls == [("files.py", "exec")]


def test_help_loads_no_sympy():
    script = (
        "import sys, atexit; atexit.register(lambda: print('sympy' in sys.modules)); import symbolic.cli as c; c.main()"
    )
    done = subprocess.run([sys.executable, "-c", script, "--help"], capture_output=True, text=True, check=True)
    assert "derive" in done.stdout and done.stdout.endswith("False\n")
