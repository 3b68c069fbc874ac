import json
from pathlib import Path

import pytest
from pypdf import PdfReader

from spectrum_planner import save
from tests.support.scenarios import ask, on_line

FILES = ("s.toml", "plan.csv")


@pytest.fixture
def explain(cli):
    """A table, as someone might type it, with a on slots 3 and 4."""
    save(on_line(8, ask("A", "B", id="a", slots=2), ask("A", "B", id="r", slots=6)), "s.toml")
    Path("plan.csv").write_text("id,route,first_slot,slots\na,A|B,3,2\nr,,,0\n")
    return lambda *arguments: cli("explain", *FILES, *arguments)


def test_it_says_why_draws_the_route_and_writes_nothing(explain):
    ran = explain("r")
    assert ran.code == 0 and "the link A-B has 3" in " ".join(ran.out.split())
    assert '  A-B   ...XX...  "a"\n        ^^^^^^\n' in ran.out
    assert sorted(path.name for path in Path().iterdir()) == sorted(FILES)


def test_its_json_has_the_keys_that_scripts_read(explain):
    found = explain("r", "--json").json
    assert (found["id"], found["reason"]) == ("r", "no-spectrum")
    drop = {"kind": "drop", "ids": ["a"], "profit": 4, "links": ["A-B"], "proved": True}
    assert drop.items() <= found["remedies"][1].items() and found["remedies"][1]["blocks"][0]["slots"] == 6


def test_an_applied_remedy_passes_check_in_both_forms(explain, cli):
    assert explain("r", "--apply", "move", "--out", "new").code == 0
    assert (
        Path("new/explanation.png").read_bytes().startswith(b"\x89PNG")
        and not Path("new/scenario.json").exists()
    )
    for name in ("plan.json", "assignments.csv"):
        assert cli("check", "s.toml", f"new/{name}", "--from", "plan.csv", "--json").json["profit"] == 8


def test_a_remedy_that_changes_the_scenario_writes_it(explain, cli):
    save(on_line(8, ask("A", "B", id="a", slots=2), ask("A", "B", id="r", slots=2, grid_ghz=100)), "s.toml")
    assert explain("r", "--apply", "relax", "--out", "new").code == 0
    assert "grid_ghz" not in json.loads(Path("new/scenario.json").read_text())["requests"][1]
    assert [cli("check", each, "new/plan.json").code for each in ("new/scenario.json", "s.toml")] == [0, 1]


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["r", "--apply", "mvoe", "--out", "new"], 2, 'Did you mean "move"?'),
        (["r", "--apply", "move"], 2, "Add --out"),
        (["r", "--apply", "relax", "--out", "new"], 1, "Apply move, drop or split."),
        (["R", "--out", "new"], 2, 'The nearest id is "r".'),
    ],
)
def test_a_slip_is_named_and_nothing_is_written(explain, arguments, code, message):
    ran = explain(*arguments)
    assert ran.code == code and message in ran.err and not Path("new").exists()


def test_the_report_and_the_page_show_a_remedy(cli):
    save(on_line(8, ask("A", "B", id="a", slots=4, profit=9), ask("A", "B", id="r", slots=6)), "s.toml")
    assert cli("plan", "s.toml", "--algorithm", "first-fit", "--out", "out").code == 0
    text = " ".join(page.extract_text() for page in PdfReader("out/report.pdf").pages)
    assert "What it would take" in text and 'Give up "a", which earns 36.' in text
    assert "What it would take: Give up" in Path("out/map.html").read_text(encoding="utf-8")
