import ast
from pathlib import Path

import spectrum_planner

PACKAGE = Path(spectrum_planner.__file__).parent
BASE = ["version", "limits", "words", "errors"]
LAYERS = [
    *BASE,
    "tables",
    "model",
    "scenario",
    "verify",
    "formats",
    "problem",
    "algorithms",
    "planning",
    "findings",
    "report",
    "study",
    "cli",
]


def test_imports_run_one_way():
    for source in PACKAGE.rglob("*.py"):
        layer = source.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(source.read_text(encoding="utf-8"))):
            if (
                layer in LAYERS
                and isinstance(node, ast.ImportFrom)
                and node.module.startswith("spectrum_planner.")
            ):
                assert LAYERS.index(node.module.split(".")[1]) <= LAYERS.index(layer), (source, node.module)


def test_the_public_names_are_these_and_all_resolve():
    errors, rows = (
        ["InputError", "InputWarning", "RequiredNotServed"],
        ["Link", "Mode", "Request", "Reserved"],
    )
    functions = ["check", "draw", "load", "load_plan", "save", "solve", "sweep"]
    assert sorted(spectrum_planner.__all__) == sorted([*errors, *rows, "Plan", "Scenario", *functions])
    assert all(callable(getattr(spectrum_planner, name)) for name in spectrum_planner.__all__)
