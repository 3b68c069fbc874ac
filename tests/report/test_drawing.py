import warnings
from xml.etree import ElementTree

import pytest

from spectrum_planner import InputError, draw, load, solve
from spectrum_planner.report.charts import style
from spectrum_planner.report.layout import lay_out
from tests.support.scenarios import EXAMPLES, ask, on_line

MARKUP = ["=1+1", "<b>x</b>", "$a_b$", r"$\broken{$"]


def test_names_are_drawn_as_text(tmp_path):
    scenario = on_line(4, *(ask("A", "B", slots=1, id=name) for name in MARKUP), name="$x^$")
    draw(scenario, solve(scenario), tmp_path / "map.svg")
    assert {*MARKUP, "$x^$"} <= {each.text for each in ElementTree.parse(tmp_path / "map.svg").iter()}


def test_letters_that_no_font_has_give_one_warning(monkeypatch, tmp_path):
    monkeypatch.setattr(style, "_warned", set())
    scenario = on_line(4, ask("\U00013000", "B", slots=1), sites=["\U00013000", "B", "\U000f0000"])
    with warnings.catch_warnings(record=True, action="always") as seen:
        for name in ("map.png", "map.pdf"):
            draw(scenario, solve(scenario), tmp_path / name)
    assert len(seen) == 1 and "no installed font" in str(seen[0].message)


def test_an_invalid_plan_is_not_drawn():
    scenario = on_line(4, ask("A", "B", slots=4))
    with pytest.raises(InputError, match="outside the band"):
        draw(scenario.replace(slots=3), solve(scenario))


def test_on_a_line_a_block_is_one_rectangle_unlike_its_neighbours():
    scenario = load(EXAMPLES / "boston-miami.toml")
    plan = solve(scenario, algorithm="first-fit")
    layout = lay_out(scenario, [plan])
    (boxes,) = layout.boxes
    stacked = [
        (a, b) for a in boxes for b in boxes if a.top == b.bottom and a.left < b.right and b.left < a.right
    ]
    assert len(boxes) == plan.served and stacked
    assert all(layout.colours[a.request] != layout.colours[b.request] for a, b in stacked)
