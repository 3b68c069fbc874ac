"""Live networks with known answers, through the library and the command."""

import csv
import json
import unicodedata
from dataclasses import replace

import pytest

from spectrum_planner import (
    InputError,
    InputWarning,
    RequiredNotServed,
    Scenario,
    check,
    load_plan,
    save,
    solve,
    sweep,
)
from spectrum_planner.formats.gnpy.exporter import export_gnpy
from spectrum_planner.model.places import Move, Place, block_on
from tests.support.scenarios import ask, on_line


def channel(name, first, slots, link="A-B", **columns):
    return {"id": name, "link": link, "first_slot": first, "slots": slots, "movable": True, **columns}


def in_the_middle(slots, **columns):
    return on_line(8, ask("A", "B", id="r", slots=slots, **columns), reserved=[channel("c", 3, 2)])


def lit(scenario, **firsts):
    """A plan that has these requests at these first slots, as if it came from a management system."""
    plan = solve(
        scenario.replace(slots=64, requests=[each for each in scenario.requests if each.id in firsts])
    )
    placed = (
        replace(each, blocks=(block_on(scenario.grid, firsts[each.id], each.slots),))
        for each in plan.assignments
    )
    return replace(plan, assignments=tuple(placed))


def firsts(plan):
    return {each.id: each.blocks[0].first_slot for each in plan.assignments if each.blocks}


THREE = on_line(8, *(ask("A", "B", id=name, slots=slots) for name, slots in (("x", 2), ("y", 2), ("z", 4))))


def test_a_move_is_made_only_if_it_is_allowed_and_gains():
    assert solve(in_the_middle(6)).served == 0
    moved, spared = (solve(in_the_middle(slots), max_moves=5) for slots in (6, 3))
    assert (moved.served, [move.id for move in moved.moves], moved.optimal) == (1, ["c"], True)
    assert (spared.served, spared.moves) == (1, ())


def test_a_required_request_says_how_many_moves_the_proof_covers():
    with pytest.raises(RequiredNotServed, match="Proved impossible if no reserved channel is moved"):
        solve(in_the_middle(6, required=True))
    with pytest.raises(
        RequiredNotServed, match=r'impossible with at most 2 moves: the live channels .* request "r"'
    ):
        solve(in_the_middle(7, required=True), max_moves=2)
    assert len(solve(in_the_middle(6, required=True), max_moves=2).moves) == 1


def test_two_channels_cannot_swap():
    scenario = on_line(
        2, ask("B", "C", slots=1), sites="ABC", reserved=[channel("x", 0, 1), channel("y", 1, 1)]
    )
    low, high = (Place(("A-B",), (block_on(scenario.grid, first, 1),)) for first in (0, 1))
    swap = replace(
        solve(scenario), max_moves=2, moves=(Move("x", True, low, high), Move("y", True, high, low))
    )
    assert check(scenario, swap) == ['move 1, of "x": its target is not free yet, but held by "y"']


def test_a_request_that_has_left_frees_its_slots():
    start, scenario = lit(THREE, x=1, y=6), THREE.replace(requests=THREE.requests[1:])
    plan = solve(scenario, start=start)
    assert (plan.released, plan.served, firsts(plan)["y"]) == (("x",), 2, 6)
    assert [each.change for each in plan.assignments] == ["kept", "new"]


def test_a_locked_request_stays_and_another_moves():
    scenario = THREE.replace(requests=[replace(THREE.requests[0], locked=True), *THREE.requests[1:]])
    plan = solve(scenario, start=lit(THREE, x=0, y=3), max_moves=2)
    assert ([move.id for move in plan.moves], plan.served) == (["y"], 3)
    assert solve(scenario, start=lit(THREE, x=3, y=0), max_moves=2).served == 2


def test_a_live_request_widens_in_place():
    scenario = THREE.replace(requests=[ask("A", "B", id="x", min_slots=2, max_slots=5), THREE.requests[1]])
    given = solve(scenario, start=lit(THREE, x=1, y=4)).assignments[0]
    assert (given.change, given.blocks[0].first_slot, given.slots) == ("widened", 0, 4)


def test_a_place_that_is_no_longer_allowed_is_planned_anew():
    scenario = THREE.replace(reserved=[{"first_slot": 0, "slots": 1, "id": "filter"}])
    with pytest.warns(
        InputWarning, match='"x" cannot stay, and is planned anew: it meets reserved spectrum "filter"'
    ):
        plan = solve(scenario, start=lit(THREE, x=0, y=3))
    assert (firsts(plan)["y"], plan.served, plan.moves) == (3, 2, ())


def test_live_channels_keep_their_frequencies_when_the_band_grows_downward():
    with pytest.warns(InputWarning, match="another grid"):
        plan = solve(THREE.replace(slots=12, start_thz=191.25), start=lit(THREE, x=1, y=5))
    assert (firsts(plan)["x"], firsts(plan)["y"]) == (5, 9)


def test_an_earlier_plan_that_cannot_be_right_is_refused_by_name():
    with pytest.raises(InputError, match='"x" and "y" overlap at slot 2 of the link "A-B"'):
        solve(THREE, start=lit(THREE, x=1, y=2))
    with pytest.raises(InputError, match='another network: the scenario has no site "A", "B"'):
        solve(on_line(8, ask("C", "D", id="x", slots=2), sites="CD"), start=lit(THREE, x=1))
    start = lit(THREE, x=1, y=4)
    edited = replace(start.assignments[0], blocks=(replace(start.assignments[0].blocks[0], first_slot=0),))
    with pytest.raises(InputError, match='the slots of "x" are not at their stated frequencies'):
        solve(THREE, start=replace(start, assignments=(edited, start.assignments[1])))


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"objective": "fair"}, "fair"),
        ({"algorithm": "flow-fba"}, "flow-fba"),
        ({"algorithm": "first-fit"}, "first-fit"),
    ],
)
def test_what_cannot_move_channels_refuses(options, named):
    with pytest.raises(InputError, match=named):
        solve(THREE, start=lit(THREE, x=1), max_moves=1, **options)


def test_check_finds_what_an_edit_did_to_live_requests():
    start = lit(THREE, x=1, y=5)
    assert 'request "x": it is live and has left its place, but no move says so' in check(
        THREE, solve(THREE), start
    )
    plan = solve(THREE, start=start, max_moves=2)
    assert check(THREE, plan, start, max_moves=0) == [
        f"the plan has {len(plan.moves)} moves, over the limit of 0"
    ]
    locked = THREE.replace(requests=[replace(each, locked=True) for each in THREE.requests])
    assert "it is locked" in check(locked, plan)[0]


def test_a_later_quarter_knows_of_moves_that_the_scenario_does_not_show():
    first = solve(in_the_middle(6), max_moves=1)
    second = solve(in_the_middle(6), start=first)
    assert (second.profit, second.moves, second.earlier_moves) == (6, (), first.moves)
    updated = in_the_middle(6).replace(reserved=[channel("c", first.moves[0].new.blocks[0].first_slot, 2)])
    assert solve(updated, start=second).earlier_moves == ()


@pytest.mark.parametrize("name", ["plan.json", "assignments.csv", "plan.xlsx"])
def test_the_command_plans_from_any_form_and_never_overwrites_it(cli, tmp_path, name):
    save(in_the_middle(6), tmp_path / "net.toml")
    assert cli("plan", "net.toml", "--max-moves", 1, "--workbook").code == 0
    earlier = tmp_path / "reports/net" / name
    before, (move,) = earlier.read_bytes(), json.loads(earlier.with_name("plan.json").read_text())["moves"]
    with earlier.with_name("moves.csv").open() as file:
        (row,) = csv.DictReader(file)
    assert (row["step"], row["id"], row["from_n"], int(row["to_n"])) == (
        "1",
        "c",
        "-280",
        move["to"]["blocks"][0]["n"],
    )
    assert load_plan(earlier, in_the_middle(6)).moves[0].to_dict() == move
    assert cli("check", "net.toml", earlier).code == 0
    refused = cli("plan", "net.toml", "--from", earlier, "--workbook", "--out", earlier.parent)
    assert (refused.code, "would be overwritten" in refused.err) == (2, True)
    assert "1 new" not in cli("plan", "net.toml", "--from", earlier).out
    assert cli("check", "net.toml", "reports/net-2/assignments.csv", "--from", earlier).code == 0
    assert earlier.read_bytes() == before


def test_a_table_of_frequencies_is_an_earlier_plan(tmp_path):
    (tmp_path / "live.csv").write_text("id,center_thz,width_ghz\nx,191.325,25\ny,191.375,25\n")
    assert firsts(solve(THREE, start=load_plan(tmp_path / "live.csv", THREE))) == {"x": 1, "y": 5}


def test_a_sweep_shows_what_moves_buy(tmp_path):
    result = sweep(THREE, {"max_moves": [0, 1, 2]}, start=lit(THREE, x=1, y=4), out=tmp_path, workers=1)
    assert [(row["profit"], row["moves"]) for row in result.to_dict()["runs"]] == [(4, 0), (8, 1), (8, 1)]


def test_compare_keeps_what_is_live_in_every_plan(cli, tmp_path):
    save(THREE, tmp_path / "net.toml")
    save(lit(THREE, x=1, y=4), tmp_path / "earlier.json")
    plans = cli(
        "compare", "net.toml", "--from", "earlier.json", "--max-moves", 2, "--json", "--out", "o"
    ).json["plans"]
    assert [(plan["profit"], len(plan["moves"])) for plan in plans] == [(8, 1), (8, 0), (4, 0)]


@pytest.mark.filterwarnings("ignore::spectrum_planner.InputWarning")
def test_the_export_writes_a_moved_channel_at_its_new_place():
    pinned = {"route": ["A", "B"], "links": ["A-B"], "channels": [[-280, 2]], "signal": {}}
    scenario = in_the_middle(6).replace(gnpy={"pinned": {"c": pinned}})
    plan = solve(scenario, max_moves=1)
    service = export_gnpy(scenario, plan)["path-request"][0]["path-constraints"]["te-bandwidth"]
    assert (
        service["effective-freq-slot"]
        == [{"N": plan.moves[0].new.blocks[0].n, "M": 2}]
        != [{"N": -280, "M": 2}]
    )


def test_a_move_that_the_reserved_table_hides_is_never_forgotten():
    start = solve(in_the_middle(6), max_moves=1)
    fixed = in_the_middle(6).replace(reserved=[channel("c", 3, 2, movable=False)])
    with pytest.raises(InputError, match='moved "c" to slot'):
        solve(fixed, start=start)
    renamed = in_the_middle(6).replace(
        links=[{"source": "A", "target": "B", "id": "L1"}], reserved=[channel("c", 3, 2, "L1")]
    )
    with pytest.warns(InputWarning, match="A-B is now L1"):
        assert [each.change for each in solve(renamed, start=start).assignments] == ["kept"]


def test_a_channel_on_a_removed_parallel_link_is_not_kept_on_the_other():
    parallel = [{"source": "A", "target": "B", "id": name} for name in ("old", "other")]
    requests = [ask("A", "B", id=name, slots=4, links=name) for name in ("old", "other")]
    before = THREE.replace(links=parallel, requests=requests)
    start = solve(before)
    today = before.replace(
        links=parallel[1:], slots=4, requests=[ask("A", "B", id=name, slots=4) for name in ("old", "other")]
    )
    with pytest.warns(InputWarning, match='"old" cannot stay'):
        plan = solve(today, start=start)
    assert plan.notes[-1] == 'Live before, but could not stay, and no longer served: "old".'


def test_a_raised_count_keeps_the_channel_that_is_lit():
    start = lit(THREE, x=5)
    plan = solve(THREE.replace(requests=[ask("A", "B", id="x", slots=2, count=2)]), start=start)
    assert (firsts(plan)["x#1"], plan.released) == (5, ())


def test_a_channel_that_became_reserved_is_not_released():
    today = THREE.replace(requests=THREE.requests[1:], reserved=[channel("x", 0, 2, movable=False)])
    assert solve(today, start=lit(THREE, x=0, y=6)).released == ()


@pytest.mark.parametrize(
    "table",
    [
        "id,center_thz,width_ghz\nx,191337.5,25",
        "id,low_thz,high_thz\nx,191.325,191.35",
        "id,links,first_slot,slots\nx,A-B,2,2",
    ],
)
def test_an_export_may_place_its_channels_in_several_ways(tmp_path, table):
    (tmp_path / "lit.csv").write_text(table)
    plan = solve(THREE, start=load_plan(tmp_path / "lit.csv", THREE))
    assert (firsts(plan)["x"], plan.assignments[0].change) == (2, "kept")


def test_a_table_that_places_nothing_is_no_earlier_plan(tmp_path):
    (tmp_path / "orders.csv").write_text("id,source,target\nx,A,B")
    with pytest.raises(InputError, match="no row says where its channel lies"):
        load_plan(tmp_path / "orders.csv", THREE)


@pytest.mark.parametrize("name", ["plan.csv", "plan.json"])
def test_an_id_is_matched_in_either_unicode_form(tmp_path, name):
    scenario = Scenario(
        line=["A", "B"], requests=[{"id": "Zürich", "source": "A", "target": "B", "slots": 4}]
    )
    save(solve(scenario), path := tmp_path / name)
    path.write_text(unicodedata.normalize("NFD", path.read_text("utf-8")), "utf-8")
    plan = solve(scenario, start=load_plan(path, scenario))
    assert (plan.assignments[0].change, plan.released) == ("kept", ())
