import csv

import distributed
import pytest

from benchmarks import generate
from benchmarks.cluster import local_cluster
from spectrum_planner import InputError, check, load, load_plan, save, sweep
from spectrum_planner.study.sweep import Venue, run_sweep
from spectrum_planner.study.variation import checked_values, varied_scenario
from tests.support.scenarios import ask, on_line

SCENARIO = on_line(8, ask("A", "B", max_slots=6, profit=2), ask("A", "B", slots=2, required=True))


def test_writes_a_row_and_a_plan_for_each_combination_and_records_failures(tmp_path):
    result = sweep(SCENARIO, {"slots": [1, 8, 12], "demand": [1, 1.5]}, out=tmp_path)
    rows = list(csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines()))
    assert [row["profit"] for row in rows] == ["", "", "14", "13", "14", "21"]
    assert "Proved impossible" in rows[0]["error"] and (tmp_path / "sweep.png").exists()
    plan = rows[-1]["plan"]
    assert check(load(tmp_path / plan.replace("plans", "scenarios")), load_plan(tmp_path / plan)) == []
    assert list(result.to_frame())[:7] == ["slots", "demand", "profit", "bound", "gap", "served", "seconds"]
    assert "6 runs over slots, demand, 2 failed" in result._repr_html_()


def test_resumes_without_redoing_finished_runs_or_reusing_stale_ones(tmp_path):
    def reused(scenario, stop_after=None, **options):
        seen = []

        def progress(done, reused, total):
            seen.append(reused)
            if done == stop_after:
                raise KeyboardInterrupt

        run_sweep(scenario, [("slots", [8, 9, 10])], options, Venue(tmp_path, workers=1), progress)
        return seen[0]

    with pytest.raises(KeyboardInterrupt):
        reused(SCENARIO, stop_after=2)
    assert reused(SCENARIO) == 2
    next((tmp_path / "plans").iterdir()).write_text("{")
    assert reused(SCENARIO) == 2
    assert reused(SCENARIO.replace(guard_slots=1)) == reused(SCENARIO, seed=1) == 0


def test_demand_scales_widths_to_whole_carriers():
    scenario = on_line(
        99,
        ask("A", "B", max_slots=10),
        ask("A", "B", min_slots=8, max_slots=12, step=4),
        ask("A", "B", slots=3),
    )
    widths = [
        (each.min_slots, each.max_slots) for each in varied_scenario(scenario, {"demand": 1.1}).requests
    ]
    assert widths == [(1, 11), (12, 16), (4, 4)]


def test_live_channels_keep_their_frequencies_when_the_band_changes():
    scenario = on_line(20, reserved=[{"first_slot": 6, "slots": 4}, {"first_slot": 18, "slots": 2}])
    (kept,) = varied_scenario(scenario, {"slots": 10, "start_thz": 191.275}).reserved
    assert (kept.first_slot, kept.slots) == (8, 2)


@pytest.mark.parametrize(
    ("vary", "message"), [({"slot": [1]}, 'Did you mean "slots"'), ({"mode": ["x"]}, "not known")]
)
def test_a_misspelt_key_or_value_stops_it_at_once(vary, message):
    with pytest.raises(InputError, match=message):
        sweep(SCENARIO, vary)


UNFIT_WORKERS = [
    ("import spectrum_planner; spectrum_planner.__version__ = '0.0.1'", "Spectrum Planner 0.0.1"),
    ("import sys; sys.modules['spectrum_planner'] = None", "no Spectrum Planner"),
]


def test_dask_gives_the_local_results_when_a_worker_is_killed_and_names_an_unfit_one():
    scenario, vary = generate.line(1, generate.fixed, links=8, count=30, slots=48), {"seed": range(8)}

    def kill_midway(done, reused, total):
        if done == 2:
            workers[0].kill()

    with local_cluster(2) as (address, workers):
        remote = run_sweep(
            scenario, vary.items(), {"algorithm": "search"}, Venue(scheduler=address), kill_midway
        )
        assert workers[0].wait() and all(run.plan for run in remote.runs)
        with distributed.Client(address, set_as_default=False) as client:
            for change, told in UNFIT_WORKERS:
                client.run(exec, change)
                with pytest.raises(InputError, match=f"the worker at tcp.* has {told}. Install"):
                    sweep(scenario, vary, scheduler=address)
    assert remote == sweep(scenario, vary, algorithm="search")


def test_a_worker_that_turns_unfit_is_named_and_a_lost_scheduler_ends_the_sweep(monkeypatch):
    def close_when_busy(dask_scheduler):
        if any(task.state == "processing" for task in dask_scheduler.tasks.values()):
            dask_scheduler.loop.add_callback(dask_scheduler.close)
        else:
            dask_scheduler.loop.call_later(0.05, close_when_busy, dask_scheduler)

    monkeypatch.setattr("spectrum_planner.study.runners._check_workers", lambda client: None)
    with local_cluster(1) as (address, _), distributed.Client(address, set_as_default=False) as client:
        client.run(exec, UNFIT_WORKERS[0][0])
        (run,) = sweep(SCENARIO, {"seed": [1]}, scheduler=address).runs
        assert "the worker at tcp" in run.error and "lacks Spectrum Planner" in run.error
        client.run(exec, "import pkgutil; pkgutil.resolve_name = lambda name: __import__('time').sleep(60)")
        client.run_on_scheduler(close_when_busy)
        with pytest.raises(InputError, match="was lost"):
            sweep(SCENARIO, {"seed": [1]}, scheduler=address)


def test_the_summary_says_that_demand_widens_each_circuit(cli):
    save(on_line(8, ask("A", "B", slots=2)), "s.toml")
    said = cli("sweep", "s.toml", "--vary", "demand=1,1.3", "--algorithm", "first-fit", "--workers", 1).out
    assert "demand widens each circuit, and adds none: at 1.3, 100 Gb/s become 130 Gb/s" in said


def test_the_band_and_the_guard_can_be_varied_in_hertz():
    values = checked_values([("end_thz", ["191.55"]), ("guard_ghz", ["20"]), ("slot_ghz", ["6.25"])])
    varied = varied_scenario(SCENARIO, {key: value for key, (value,) in values.items()})
    assert (varied.slots, varied.guard_slots) == (40, 4)
    with pytest.raises(InputError, match="end_thz"):
        varied_scenario(SCENARIO, {"end_thz": 191.0})
    with pytest.raises(InputError, match="Vary one of them"):
        checked_values([("guard_ghz", [0]), ("guard_slots", [1])])
