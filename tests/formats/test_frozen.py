"""Files saved in a released format must open whole for good. Add samples; never change these."""

import json
import tomllib
from pathlib import Path

import pytest

from spectrum_planner import check, load, load_plan, solve

FROZEN = Path(__file__).parent / "frozen" / "format-1"
ADDED = FROZEN.with_name("format-1-release-0.2")  # With every key that this release added.
GROOMED = FROZEN.with_name("format-1-release-0.3")  # Likewise, with trunks and upgrades.


def saved(path):
    return json.loads(path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("folder", [FROZEN, ADDED, GROOMED])
@pytest.mark.parametrize("name", ["scenario.json", "scenario.toml", "scenario.xlsx"])
def test_a_scenario_opens_whole(folder, name):
    assert load(folder / name).to_dict() == saved(folder / "scenario.json")


@pytest.mark.parametrize("folder", [ADDED, GROOMED])
def test_so_does_one_with_the_shorthands_that_saving_spells_out(folder):
    assert load(folder / "typed.toml").to_dict() == saved(folder / "scenario.json")


@pytest.mark.parametrize("name", ["profit.json", "spectrum.json", "fair.json"])
def test_a_plan_opens_whole(name):
    plan = load_plan(FROZEN / name)
    assert plan.to_dict() == saved(FROZEN / name)
    assert check(load(FROZEN / "scenario.json"), plan) == []


@pytest.mark.parametrize(
    ("name", "earlier"), [("moved.json", "first.json"), ("later.json", "moved.json"), ("cost.json", None)]
)
def test_a_plan_of_a_live_network_opens_whole(name, earlier):
    plan, start = load_plan(ADDED / name), earlier and load_plan(ADDED / earlier)
    assert plan.to_dict() == saved(ADDED / name)
    assert check(load(ADDED / "scenario.json"), plan, start=start) == []


@pytest.mark.parametrize("whole", [FROZEN / "profit.json", ADDED / "moved.json"])
@pytest.mark.parametrize("name", ["assignments.csv", "plan.xlsx"])
def test_a_table_of_assignments_opens_whole(whole, name):
    table, plan = load_plan(whole.with_name(name), load(whole.with_name("scenario.json"))), load_plan(whole)
    assert (table.assignments, table.moves) == (plan.assignments, plan.moves)


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx", "assignments.csv"])
def test_trunks_and_purchases_open_whole(name):
    scenario, first = load(GROOMED / "scenario.json"), load_plan(GROOMED / "first.json")
    plan, whole = load_plan(GROOMED / name, scenario), load_plan(GROOMED / "plan.json")
    assert (first.to_dict(), whole.to_dict()) == (saved(GROOMED / "first.json"), saved(GROOMED / "plan.json"))
    assert (plan.assignments, plan.trunks) == (whole.assignments, whole.trunks)
    assert (len(plan.trunks), plan.upgrades, plan.earlier_upgrades) == (2, ("L ring",), ("spur fibre",))
    assert check(scenario, plan, start=first) == []


@pytest.mark.parametrize("stem", [FROZEN / "gnpy", ADDED / "measured"])
def test_an_imported_scenario_still_exports(cli, stem):
    assert cli("export-gnpy", f"{stem}.toml", f"{stem}-plan.json", "-o", "out.json").code == 0
    assert saved(Path("out.json")) == saved(Path(f"{stem}-services.json"))


def test_what_gnpy_measured_opens_whole_and_gives_the_same_signal():
    scenario = load(ADDED / "measured.toml")
    assert scenario.to_dict() == tomllib.loads((ADDED / "measured.toml").read_text(encoding="utf-8"))
    now, then = solve(scenario), load_plan(ADDED / "measured-plan.json")
    assert [each.margin_db for each in now.assignments] == [each.margin_db for each in then.assignments]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_own_notes_stay_notes_though_their_names_have_since_got_a_meaning(release):
    """`as-read.json` is the scenario as that release saved it. Only the ids that it passed over are new."""
    folder = FROZEN.with_name(f"own-notes-release-{release}")
    now, then = load(folder / "scenario.toml"), load(folder / "as-read.json")
    for table in ("sites", "links", "requests", "reserved", "modes", "bands"):
        assert without_ids(now, table) == without_ids(then, table)
    assert (now.routing, now.max_detour, now.one_way, now.margin_db, now.strict) == (
        "any",
        None,
        False,
        0,
        False,
    )
    assert all("not used" in warning for warning in now.warnings)
    assert check(now, load_plan(folder / "plan.json", now)) == []


def without_ids(scenario, table):
    return [row | {"id": None} for row in scenario.to_dict().get(table, ())]


def test_older_files_of_a_mesh_keep_to_their_candidate_routes():
    assert load(FROZEN / "scenario.json").routing == "shortest"
    assert load_plan(FROZEN / "profit.json").bound_covers == "candidate-routes"
