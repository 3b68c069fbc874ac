import pytest

from benchmarks import generate
from spectrum_planner import InputError, RequiredNotServed, solve
from spectrum_planner.planning.objectives.most_profit import _Run
from spectrum_planner.planning.options import ALGORITHMS
from tests.support.brute_force import most_profit
from tests.support.scenarios import MODES, anything, ask, on_line


@pytest.mark.parametrize("seed", range(100, 150))
@pytest.mark.parametrize("mode", MODES)
def test_auto_proves_small_lines_and_meshes(mode, seed):
    scenario = anything(seed, count=4, mesh=seed % 2, required=0.2)
    if (optimum := most_profit(scenario, mode)) is None:
        with pytest.raises(RequiredNotServed, match="Proved impossible"):
            solve(scenario, mode=mode)
    else:
        plan = solve(scenario, mode=mode)
        assert plan.profit == plan.bound == optimum and plan.optimal and plan.notes


@pytest.mark.parametrize("seed", range(2))
def test_a_non_contiguous_plan_is_never_worse(seed):
    scenario = generate.line(seed, generate.carriers, links=8, count=50, mean_hops=3, slots=48, guard_slots=1)
    assert solve(scenario, mode="non-contiguous").profit >= solve(scenario).profit


def test_a_search_in_two_parts_is_told_of_once(monkeypatch):
    monkeypatch.setattr(
        "spectrum_planner.algorithms.search.improve.improve", lambda _, __, start, *rest: start
    )
    monkeypatch.setattr(_Run, "_prove", lambda *_, **__: None)
    monkeypatch.setattr(_Run, "_tightened", lambda _, relaxed: relaxed)
    scenario = generate.line(0, generate.carriers, links=8, count=40, mean_hops=3, slots=48, guard_slots=1)
    assert sum("search found nothing" in note for note in solve(scenario, time_limit=30).notes) == 1


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_no_requests_give_an_empty_plan(algorithm):
    for objective in ALGORITHMS[algorithm][1]:
        plan = solve(on_line(4), algorithm=algorithm, objective=objective)
        assert (plan.assignments, plan.profit, plan.bound, plan.gap) == ((), 0, 0, 0)


@pytest.mark.parametrize(
    ("algorithm", "odd"),
    [
        ("paging-fba", {"profit": 2}),
        ("flow-fba", {"min_slots": 2}),
        ("flow-fba", {"step": 2}),
        ("proper-fsap", {"source": "A", "target": "D"}),
        ("uniform-ptas", {"max_slots": 3}),
        ("max-small", {"required": True}),
    ],
)
def test_a_named_algorithm_names_the_requests_outside_its_class(algorithm, odd):
    usual = [ask(*ends, max_slots=2) for ends in ("AB", "BC", "CD")]
    with pytest.raises(InputError, match=f'{algorithm} does not take .*"odd"'):
        solve(on_line(4, *usual, usual[0] | odd | {"id": "odd"}, sites="ABCD"), algorithm=algorithm)


@pytest.mark.parametrize(
    "options",
    [
        {"mode": "contigous"},
        {"epsilon": 0},
        {"time_limit": float("nan")},
        {"algorithm": "flow-fba", "mode": "contiguous"},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        solve(on_line(4), **options)
