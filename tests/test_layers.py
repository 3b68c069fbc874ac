import ast
from pathlib import Path

import spectrum_planner

PACKAGE = Path(spectrum_planner.__file__).parent
BASE = ["version", "limits", "words", "errors", "folders"]
LAYERS = [
    *BASE,
    "tables",
    "model",
    "scenario",
    "earlier",
    "verify",
    "formats",
    "routing",
    "problem",
    "algorithms",
    "planning",
    "grooming",
    "solving",
    "findings",
    "report",
    "study",
    "cli",
]


# What a layer may not import, though it lies below.
OUT_OF_BOUNDS = {
    "model": {"tables"},
    "routing": {"earlier", "verify", "formats"},
    "problem": {"earlier", "verify", "formats"},
    "algorithms": {"tables", "scenario", "earlier", "verify", "formats"},
    "report": {"routing", "problem", "algorithms", "planning", "grooming", "solving"},
}


def imports():
    """(file, its layer, a layer that it imports from) for every import of our own code."""
    for source in PACKAGE.rglob("*.py"):
        layer = source.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(source.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and not layer.startswith("__"):
                for name in node.names:
                    package, *inside = f"{node.module}.{name.name}".split(".")
                    if package == "spectrum_planner":
                        yield source, layer, inside[0]


def test_imports_run_one_way():
    for source, layer, imported in imports():
        assert LAYERS.index(imported) <= LAYERS.index(layer), (source, imported)


def test_the_model_parses_nothing_and_the_report_solves_nothing():
    for source, layer, imported in imports():
        assert imported not in OUT_OF_BOUNDS.get(layer, ()), (source, imported)


def test_only_the_planners_last_step_and_its_warnings_know_the_verifier():
    users = {
        source.name for source, layer, imported in imports() if (layer, imported) == ("planning", "verify")
    }
    assert users == {"planner.py", "notices.py"}


def test_every_package_says_what_belongs_in_it():
    for source in PACKAGE.rglob("__init__.py"):
        assert ast.get_docstring(ast.parse(source.read_text(encoding="utf-8"))), source


def test_the_public_names_are_these_and_all_resolve():
    errors, rows = (
        ["InputError", "InputWarning", "RequiredNotServed"],
        ["Link", "Mode", "Request", "Reserved"],
    )
    functions = ["check", "draw", "explain", "load", "load_plan", "save", "solve", "sweep"]
    assert sorted(spectrum_planner.__all__) == sorted([*errors, *rows, "Plan", "Scenario", *functions])
    assert all(callable(getattr(spectrum_planner, name)) for name in spectrum_planner.__all__)
