import csv
import json
import re
from pathlib import Path

from spectrum_planner import load, save, solve
from spectrum_planner.study.restoration import every_failure
from tests.support.restoration import in_this_process
from tests.support.scenarios import ROOT

PAGE = (ROOT / "docs/restoration.md").read_text(encoding="utf-8")


def example():
    Path("square.toml").write_text(re.search(r"```toml\n(.*?)```", PAGE, re.DOTALL)[1])
    save(solve(load("square.toml")), "plan.json")
    return "failures", "square.toml", "plan.json"


def test_restoration_prints_and_writes_what_the_docs_show(cli):
    ran = cli(*example(), "--restore", "--workers", 1)
    shown = re.search(r"--restore\n(.*?)```", PAGE, re.DOTALL)[1].replace("…", "").splitlines()
    assert ran.code == 0 and [line for line in shown if line not in ran.out.splitlines()] == []
    folder = Path("reports/square")
    cut = next(
        each
        for each in json.loads((folder / "failures.json").read_text())["failures"]
        if each["name"] == "A-B"
    )
    assert (cut["lost"], cut["restored_profit"], cut["restored_bound"]) == (["bank", "video"], 40, 40)
    assert [(each["id"], each["route"], each["blocks"][0]["slots"]) for each in cut["restored"]] == [
        ("bank", ["A", "D", "C", "B"], 4)
    ]
    rows = csv.DictReader((folder / "restored.csv").read_text(encoding="utf-8-sig").splitlines())
    assert [(row["id"], row["blocked_by"]) for row in rows if row["name"] == "A-B"] == [
        ("bank", ""),
        ("video", "C-D"),
    ]
    assert (folder / "failures.pdf").read_bytes().startswith(b"%PDF")


def test_ctrl_c_prints_what_is_done_and_says_what_is_not(cli, monkeypatch):
    def interrupted(work, jobs, *_):
        yield next(in_this_process(work, jobs))
        raise KeyboardInterrupt

    monkeypatch.setattr(every_failure, "run_all", interrupted)
    ran = cli(*example(), "--restore", "--json")
    found = {each["name"]: each for each in ran.json["failures"]}
    assert (ran.code, found["A-B"]["restored_profit"], found["C-D"]["restored"]) == (130, 40, None)
    assert "Not done: 1 failure, as the run was interrupted." in ran.err


def test_the_options_of_restoration_are_refused_without_it(cli):
    ran = cli(*example(), "--time-limit", 1)
    assert ran.code == 2 and "Add --restore" in ran.err
