import warnings
from itertools import combinations
from xml.etree import ElementTree

import pytest

from spectrum_planner import InputError, Scenario, draw, load, solve
from spectrum_planner.findings.findings import Findings
from spectrum_planner.report.charts import style
from spectrum_planner.report.charts.sheet import Sheet
from spectrum_planner.report.charts.topology import fill_with_topology
from spectrum_planner.report.layout import lay_out
from tests.support.scenarios import EXAMPLES, ask, links, on_line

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


def test_no_name_on_the_topology_covers_another_or_leaves_the_sheet():
    names = [f"Санкт-Петербург, узел связи {number}" for number in range(12)]
    sites = [
        {"name": name, "latitude": 50 + at % 3 / 9, "longitude": at * at / 9} for at, name in enumerate(names)
    ]
    scenario = Scenario(sites=sites, links=links(*zip(names, names[1:] + names[:1])), requests=[])
    with style.chart_style(names):
        figure = fill_with_topology(Sheet(), Findings(scenario, solve(scenario))).figure
        boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert len(boxes) >= 9 and not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_the_longest_legend_fits_on_the_page():
    bands = [{"name": name, "low_thz": low, "high_thz": low + 0.05} for name, low in (("C", 193), ("L", 188))]
    scenario = Scenario(
        links=[ask("A", "B", id=name, km=80, bands="C") for name in "xyz"] + links("BC", km=80, bands="C|L"),
        bands=bands,
        guard_slots=1,
        sites=[{"name": "B", "regenerate": True}],
        modes=[{"name": "short", "gbps": 100, "slots": 1, "reach_km": 100}],
        requests=[ask("A", "B", slots=2, protection="shared", count=2), ask("A", "C", gbps=100)],
    )
    figure = draw(scenario, solve(scenario))
    (legend,) = figure.legends
    assert len(legend.texts) == 7 and legend.get_window_extent().width < 0.92 * figure.bbox.width
