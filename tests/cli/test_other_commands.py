import sys
from pathlib import Path

import pytest

from spectrum_planner import load, save, solve
from spectrum_planner.cli.app import app
from tests.support.scenarios import EXAMPLES, ask, on_line


@pytest.mark.parametrize("command", [each.name for each in app.registered_commands])
def test_help_has_an_example(cli, command):
    assert f"    spectrum-planner {command} " in cli(command, "--help").out.replace("\n", " ")


def test_the_starter_is_the_same_as_text_and_as_a_workbook_and_is_never_overwritten(cli):
    assert cli("init", "mine").code == cli("init", "mine", "--workbook").code == 0
    assert load("mine/scenario.toml") == load("mine/scenario.xlsx")
    assert "illustrative" in Path("mine/modes.csv").read_text()
    assert "exists already" in cli("init", "mine").err


@pytest.mark.parametrize(
    ("name", "shape", "applying"),
    [("proper", "line", {"flow-fba", "proper-fsap"}), ("ring", "ring", set()), ("coronet", "mesh", set())],
)
def test_inspect_tells_the_shape_and_the_guarantees(cli, name, shape, applying):
    found = cli("inspect", EXAMPLES / f"{name}.toml", "--json").json
    assert (found["topology"], {each["algorithm"] for each in found["guarantees"] if each["applies"]}) == (
        shape,
        applying,
    )
    assert f"a {shape} of" in cli("inspect", EXAMPLES / f"{name}.toml").out


def test_inspect_gives_a_witness_and_the_loads(cli):
    found = cli("inspect", EXAMPLES / "small.toml", "--json").json
    assert found["proper_witness"]["requests"] == ["long", "middle"]
    assert [load["asked"] for load in found["loads"]] == [18, 21, 20]


def test_check_names_every_fault_of_an_edited_table(cli):
    save(on_line(8, ask("A", "B", slots=3, id="=1+1"), ask("A", "B", slots=3, id="b")), "s.toml")
    Path("edited.csv").write_text("id;first_slot;slots\n'=1+1;0;3\nb;5;3\n")
    assert cli("check", "s.toml", "edited.csv").code == 0
    Path("edited.csv").write_text("id;first_slot;slots;n;m\n'=1+1;0;3;;\nb;;;-275;3\n")
    assert cli("check", "s.toml", "edited.csv", "--json").json["profit"] == 6
    Path("edited.csv").write_text("id;first_slot;slots\n'=1+1;0;3\nb;2;4\n")
    ran = cli("check", "s.toml", "edited.csv")
    assert ran.code == 1 and "2 faults" in ran.out and "overlap in slots 2 to 2" in ran.out


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml"), ("html", b"<!doctype")]
)
def test_map_draws_each_kind(cli, kind, start):
    save(solve(load(EXAMPLES / "ring.toml"), algorithm="first-fit"), "plan.json")
    assert cli("map", EXAMPLES / "ring.toml", "plan.json", "-o", f"map.{kind}").code == 0
    assert Path(f"map.{kind}").read_bytes().startswith(start)


def test_home_gives_shares_and_slot_ranges(cli):
    Path("leaves.csv").write_text("Leaf;Hubs\na;North|south\nb;north\nc;NORTH\n")
    homed = cli("home", "leaves.csv", "--capacity", 5, "--json", "--out", "out").json["assignments"]
    expected = [("south", 5, 0, 5), ("North", 2.5, 0, 3), ("North", 2.5, 3, 2)]
    assert [(each["hub"], each["share"], each["first_slot"], each["slots"]) for each in homed] == expected
    assert Path("out/homing.png").exists()


def test_home_names_a_leaf_with_no_hub_and_hubs_that_are_run_together(cli):
    Path("leaves.csv").write_text('id,hubs\na,North\nlonely,\nc,"North, South"\n')
    ran = cli("home", "leaves.csv", "--capacity", 5)
    assert (
        ran.code == 2 and 'row 3, hubs: leaf "lonely" reaches no hub' in ran.err and "row 4, hubs" in ran.err
    )


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_terminal_shows_what_is_not_used_once(cli, monkeypatch, tmp_path, is_terminal):
    request = '{ source = "A", target = "B", slots = 1, customer = "Bank" }'
    (tmp_path / "s.toml").write_text(f'line = ["A", "B"]\nrequests = [{request}]')
    monkeypatch.setattr(type(sys.stdout), "isatty", lambda _: is_terminal, raising=False)
    ran = cli("inspect", "s.toml")
    assert "customer" in ran.err and ("customer" in ran.out) != is_terminal
    assert ("See the 1 warning above" in ran.out) == is_terminal
