"""Files saved in a released format must open whole for good. Add samples; never change these."""

import json
from pathlib import Path

import pytest

from spectrum_planner import check, load, load_plan

FROZEN = Path(__file__).parent / "frozen" / "format-1"


def saved(name):
    return json.loads((FROZEN / name).read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", ["scenario.json", "scenario.toml", "scenario.xlsx"])
def test_a_scenario_opens_whole(name):
    assert load(FROZEN / name).to_dict() == saved("scenario.json")


@pytest.mark.parametrize("name", ["profit.json", "spectrum.json", "fair.json"])
def test_a_plan_opens_whole(name):
    plan = load_plan(FROZEN / name)
    assert plan.to_dict() == saved(name)
    assert check(load(FROZEN / "scenario.json"), plan) == []


@pytest.mark.parametrize("name", ["assignments.csv", "plan.xlsx"])
def test_a_table_of_assignments_opens_whole(name):
    table = load_plan(FROZEN / name, load(FROZEN / "scenario.json"))
    assert table.assignments == load_plan(FROZEN / "profit.json").assignments


def test_an_imported_scenario_still_exports(cli):
    assert cli("export-gnpy", FROZEN / "gnpy.toml", FROZEN / "gnpy-plan.json", "-o", "out.json").code == 0
    assert json.loads(Path("out.json").read_text(encoding="utf-8")) == saved("gnpy-services.json")


def test_older_files_of_a_mesh_keep_to_their_candidate_routes():
    assert load(FROZEN / "scenario.json").routing == "shortest"
    assert load_plan(FROZEN / "profit.json").bound_covers == "candidate-routes"
