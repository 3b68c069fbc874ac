"""The examples in the README and the docs, run as a reader would run them."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks import real_gnpy
from spectrum_planner import load, load_plan, solve
from tests.support.scenarios import EXAMPLES, ROOT

PAGES = {path.name: path for path in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]}

# These need a shell, or show the installed command. The others run in this process, which is far quicker.
IN_A_SHELL = ("README.md", "gnpy.md", "importing.md")


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", PAGES[page].read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


def pages_with(language):
    return [page for page in sorted(PAGES) if blocks(page, language)]


@pytest.mark.parametrize("page", IN_A_SHELL)
def test_the_examples_run_in_a_shell(page, tmp_path):
    if page == "gnpy.md" and not real_gnpy.INSTALLED:
        pytest.skip("GNPy is not installed; `make test` installs it")
    shutil.copytree(EXAMPLES, tmp_path / "scenarios")
    path = os.pathsep.join([str(Path(sys.executable).parent), real_gnpy.SEARCH_PATH])
    command = ["bash", "-e", "-c", "".join(blocks(page, "sh"))]
    ran = subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert ran.returncode == 0, ran.stderr


@pytest.mark.parametrize("page", [page for page in pages_with("sh") if page not in IN_A_SHELL])
def test_the_commands_run(page, cli):
    shutil.copytree(EXAMPLES, "scenarios")
    for line in "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines():
        command, _, output = line.partition(" > ")
        program, *arguments = shlex.split(command, comments=True)
        assert program == "spectrum-planner", "Add the page to IN_A_SHELL."
        ran = cli(*arguments)
        assert ran.code == 0, (line, ran.err)
        if output:
            Path(output).write_text(ran.out, encoding="utf-8")


@pytest.mark.parametrize("page", pages_with("python"))
def test_the_programs_run(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "scenarios")
    monkeypatch.chdir(tmp_path)
    exec("".join(blocks(page, "python")), {})


def test_the_sample_scenario_and_plan_open(tmp_path):
    (tmp_path / "s.toml").write_text(*blocks("scenarios.md", "toml"))
    (tmp_path / "p.json").write_text(*blocks("plans.md", "json"))
    assert load(tmp_path / "s.toml").name == load_plan(tmp_path / "p.json").scenario


def test_the_sample_of_upgrades_buys_what_its_page_says(tmp_path):
    (tmp_path / "s.toml").write_text(*blocks("upgrades.md", "toml"))
    plan = solve(load(tmp_path / "s.toml"))
    assert (plan.upgrades, plan.profit) == (("L north",), 210)


@pytest.mark.parametrize("page", sorted(PAGES))
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", PAGES[page].read_text(encoding="utf-8"))
    assert [target for target in targets if not (PAGES[page].parent / target).exists()] == []


def test_every_example_scenario_opens_and_is_in_the_tutorial():
    for path in EXAMPLES.glob("*.toml"):
        assert load(path).requests and f"`{path.name}`" in PAGES["tutorial.md"].read_text(encoding="utf-8")
