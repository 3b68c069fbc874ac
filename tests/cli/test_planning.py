import json
import os
import pty
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from spectrum_planner import check, load, load_plan, save
from spectrum_planner.planning.planner import Planner
from tests.support.scenarios import COMMAND, EXAMPLES, ask, on_line

SMALL = EXAMPLES / "small.toml"


def files(folder="."):
    return sorted(path.name for path in Path(folder).iterdir())


def test_plan_writes_its_files_under_reports(cli):
    ran = cli("plan", SMALL, "--workbook")
    assert ran.code == 0 and "proved optimal" in ran.out
    assert files("reports/small") == [
        "assignments.csv",
        "map.html",
        "plan.json",
        "plan.xlsx",
        "report.pdf",
        "spectrum.png",
    ]


def test_json_prints_only_the_plan_and_writes_nothing(cli):
    plan = cli("plan", SMALL, "--json").json
    assert (plan["format"], plan["profit"], plan["optimal"], files()) == (1, 98, True, [])
    assert set(plan["assignments"][0]["blocks"][0]) == {"first_slot", "slots", "n", "m", "center_thz"}


@pytest.mark.parametrize("command", ["plan", "compare"])
@pytest.mark.parametrize("objective", ["profit", "spectrum", "fair"])
def test_no_requests_give_an_empty_plan_and_a_report(cli, command, objective):
    save(on_line(4), "empty.toml")
    assert cli(command, "empty.toml", "--objective", objective).code == 0 and "report.pdf" in files(
        "reports/empty"
    )


def test_compare_lists_its_plans_in_order(cli):
    plans = cli("compare", SMALL, "--json").json["plans"]
    assert [plan["mode"] for plan in plans] == ["contiguous", "non-contiguous", "contiguous"]
    assert (
        plans[1]["profit"] >= plans[0]["profit"] > plans[2]["profit"] and plans[2]["algorithm"] == "first-fit"
    )


def test_compare_sets_the_fair_plan_beside_the_most_profitable(cli):
    save(on_line(4, ask("A", "B", max_slots=4, profit=3), ask("A", "B", max_slots=4)), "s.toml")
    result = cli("compare", "s.toml", "--objective", "fair", "--json", "--out", "out").json
    assert result["price_of_fairness"] == pytest.approx(1 / 3) and "shares.png" in files("out")
    assert (result["smallest_share"], result["jain_index"]) == ([2, 0], [1, 0.5])


def test_required_requests_that_cannot_fit_exit_1(cli):
    save(on_line(4, *[ask("A", "B", slots=3, required=True)] * 2), "s.toml")
    ran = cli("plan", "s.toml", "--json", "--out", "out")
    assert (ran.code, ran.json["status"], ran.json["links"], files()) == (
        1,
        "impossible",
        ["A-B"],
        ["s.toml"],
    )
    assert 'link "A-B"' in ran.err and '"1", "2"' in ran.err


def test_bad_input_exits_2_and_writes_nothing(cli):
    Path("s.toml").write_text('line = ["A", "B"]\nrequests = "r.csv"\n')
    Path("r.csv").write_text("source,target,slots\nA,C,1\n")
    assert cli("plan", "s.toml") == (2, "", 'r.csv, row 2, target: no site "C". Use one of "A", "B".\n')
    assert cli("plan", "s.toml", "--no-such-flag").code == 2 and files() == ["r.csv", "s.toml"]


def test_where_to_write_is_checked_before_solving(cli, monkeypatch):
    monkeypatch.setattr(Planner, "plan", lambda *_: pytest.fail("it solved"))
    save(on_line(4), "plan.json")
    assert "cannot be written" in cli("plan", SMALL, "--out", "plan.json/inside").err
    assert "this is an input" in cli("plan", "plan.json", "--out", ".").err


def test_names_are_neither_markup_nor_escapes_nor_paths(cli):
    name = "../[red]x[/red]\x1b[2J"
    Path("s.json").write_text(json.dumps({"name": name, "line": ["A", name], "requests": []}))
    ran = cli("plan", "s.json")
    assert "../[red]x[/red]" in ran.out and "\x1b" not in ran.out + ran.err and files("reports") == ["s"]


@pytest.mark.parametrize(
    ("arguments", "unused"),
    [
        (["--help"], {"numpy", "networkx"}),
        (["plan", str(EXAMPLES / "uniform.toml"), "--json"], {"numba", "matplotlib"}),
    ],
)
def test_heavy_packages_are_imported_only_when_needed(arguments, unused):
    script = f"import sys; from spectrum_planner.cli.app import run; assert not run({arguments}); print(*sys.modules)"
    assert not unused & set(subprocess.check_output([sys.executable, "-c", script], text=True).split())


def test_the_bar_shows_profit_and_gap_and_ctrl_c_keeps_the_best_plan(tmp_path):
    scenario, (terminal, child_end), shown = EXAMPLES / "coronet.toml", pty.openpty(), b""
    process = subprocess.Popen(
        [*COMMAND, "plan", scenario, "--time-limit", "120", "--json"],
        stdout=subprocess.PIPE,
        stderr=child_end,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "120"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(child_end)
    while b"gap" not in shown:
        shown += os.read(terminal, 4096)
    process.send_signal(signal.SIGINT)
    (tmp_path / "plan.json").write_bytes(process.communicate()[0])
    os.close(terminal)
    plan = load_plan(tmp_path / "plan.json")
    assert b"profit" in shown and process.returncode == 0 and plan.notes[-1].startswith("Interrupted")
    assert plan.profit > 0 and check(load(scenario), plan) == []


def test_the_files_of_another_run_in_the_folder_are_named(cli):
    runs = [
        cli(command, EXAMPLES / "small.toml", "--out", "o").err for command in ("plan", "compare", "plan")
    ]
    assert "earlier run" not in runs[0] and "plan.json" in runs[1] and "comparison.png" in runs[2]
