import ast
from pathlib import Path

import spectrum_planner
from spectrum_planner.algorithms.runtime import budget

IMPORTS = (ast.Import, ast.ImportFrom)


def test_loading_stops_every_clock_and_is_not_counted_twice(monkeypatch):
    now = [100.0]
    monkeypatch.setattr(budget.time, "perf_counter", lambda: now[0])
    monkeypatch.setattr(budget, "_loading_seconds", 0.0)
    running, paused = budget.Clock(), budget.Clock()
    with paused.paused():
        now[0] += 1
        with budget.loading(), budget.loading():
            now[0] += 10
    now[0] += 2
    assert (running.now(), paused.now()) == (3, 2)


def test_or_tools_is_only_ever_imported_with_the_clocks_stopped():
    openings = set()
    for source in Path(spectrum_planner.__file__).parent.rglob("*.py"):
        if "ortools" in (text := source.read_text("utf-8")):
            for block in ast.walk(ast.parse(text)):
                imports = [each for each in ast.iter_child_nodes(block) if isinstance(each, IMPORTS)]
                if any("ortools" in ast.unparse(each) for each in imports):
                    openings.add(ast.unparse(block).partition("\n")[0])
    assert openings == {"with loading():", "if TYPE_CHECKING:"}
