import json
import random
import warnings
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spectrum_planner import InputError, Scenario, check, load, load_plan, save, solve
from spectrum_planner.formats.scenario_workbook import table_cells
from spectrum_planner.scenario import schemas
from spectrum_planner.words import name_key
from tests.support.scenarios import anything, ask
from tests.support.table_forms import BOOKS, FORMS

AWKWARD = [
    "Washington, DC",
    "Zürich",
    "東京",
    "NA",
    "007",
    "1e3",
    "TRUE",
    "a|b",
    'say "hi"',
    "a;b",
    "<b>x</b>",
    "$a_b$",
]
NAMES = st.sampled_from(AWKWARD) | st.text("abéß東-_.,;'\"\\|&%", min_size=1, max_size=6)


@st.composite
def scenarios(draw, names=NAMES):
    sites = draw(st.lists(names, min_size=2, max_size=4, unique_by=name_key))
    requests = []
    for name in draw(st.lists(names, min_size=1, max_size=4, unique=True)):
        start = draw(st.integers(0, len(sites) - 2))
        route, profit = sites[start : start + draw(st.integers(2, 4))], draw(st.integers(0, 10**6)) / 100
        pinned = route if draw(st.booleans()) else None
        requests.append(
            ask(route[0], route[-1], id=name, route=pinned, max_slots=draw(st.integers(1, 9)), profit=profit)
        )
    return Scenario(name=draw(names), line=sites, slots=12, requests=requests)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("round-trips")


def with_table(scenario, form, folder):
    document = scenario.to_dict()
    header, rows = table_cells(document["requests"], schemas.REQUESTS)
    (folder / form).write_bytes(FORMS[form]([header, *rows]))
    (folder / "tables.json").write_text(json.dumps(document | {"requests": form}))
    return folder / "tables.json"


@pytest.mark.parametrize("form", FORMS)
@settings(max_examples=15)
@given(scenario=scenarios())
def test_a_table_in_any_form_gives_the_same_scenario(folder, form, scenario):
    assert load(with_table(scenario, form, folder)) == scenario


@pytest.mark.parametrize("suffix", ["toml", "json", "xlsx"])
@settings(max_examples=25)
@given(
    scenario=scenarios(NAMES | st.just("=1+1")) | st.builds(anything, st.integers(0, 99), mesh=st.booleans())
)
def test_a_saved_scenario_is_the_same(folder, suffix, scenario):
    save(scenario, folder / f"saved.{suffix}")
    assert load(folder / f"saved.{suffix}") == scenario


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
@settings(max_examples=25)
@given(scenario=scenarios(NAMES | st.sampled_from(["=1+1", "@a", "'=b", "-1", "+c", "# d", "#N/B"])))
def test_a_saved_plan_reads_back_and_checks(folder, suffix, scenario):
    plan = solve(scenario, algorithm="first-fit", mode="non-contiguous")
    save(plan, folder / f"plan.{suffix}")
    back = load_plan(folder / f"plan.{suffix}", scenario)
    assert check(scenario, back) == []
    assert [(a.id, a.route, a.blocks) for a in back.assignments] == [
        (a.id, a.route, a.blocks) for a in plan.assignments
    ]


def mangled(data, rng):
    at, length = rng.randrange(len(data)), rng.randint(1, 12)
    junk = rng.choice(
        [b"", rng.randbytes(length), b'"', b"\n", b"-", b"[", b"e99", b"null", b",", b"0", data[at : at + 40]]
    )
    return data[:at] if rng.random() < 0.15 else data[:at] + junk + data[at + rng.choice((0, length)) :]


@pytest.mark.parametrize("form", [*FORMS, "s.toml", "s.json", "s.xlsx", "plan.json", "plan.csv"])
def test_a_mangled_file_gives_a_result_or_a_clear_error(tmp_path, form):
    scenario, rng, refused = anything(3, mesh=True), random.Random(form), 0
    path = with_table(scenario, form, tmp_path) if form in FORMS else tmp_path / form
    if form not in FORMS:
        save(solve(scenario, algorithm="first-fit") if "plan" in form else scenario, path)
    whole = (tmp_path / form).read_bytes()
    for _ in range(40 if form.split(".")[1] in BOOKS else 150):
        (tmp_path / form).write_bytes(mangled(whole, rng))
        refused += 1
        with warnings.catch_warnings(action="ignore"), suppress(InputError):
            check(scenario, load_plan(path, scenario)) if "plan" in form else load(path)
            refused -= 1
    assert refused
