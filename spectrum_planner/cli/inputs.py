"""Open a scenario, and the earlier plan that goes with it."""

from pathlib import Path

from spectrum_planner.errors import InputError, recording
from spectrum_planner.formats.moves_table import MOVES_FILE
from spectrum_planner.formats.plan_file import load_plan
from spectrum_planner.formats.purchases_table import PURCHASES_FILE
from spectrum_planner.formats.scenario_file import load
from spectrum_planner.formats.trunks_table import TRUNKS_FILE
from spectrum_planner.model.plan import Plan
from spectrum_planner.scenario.scenario import Scenario, with_parts
from spectrum_planner.verify.earlier import earlier_of


def opened(scenario_file: Path, start_file: Path | None, strict: bool) -> tuple[Scenario, Plan | None]:
    """The earlier plan joins the scenario's files, so that it too is never overwritten, and likewise its warnings."""
    scenario = load(scenario_file, strict=strict)
    if start_file is None:
        return scenario, None
    with recording() as warned:
        start = load_plan(start_file, scenario)
    try:
        earlier_of(scenario, start)
    except InputError as error:
        raise InputError(*(f"{start_file}: {fault}" for fault in error.faults)) from None
    files, warnings = (*scenario.files, *files_of(start, start_file)), (*scenario.warnings, *warned.lines())
    return with_parts(scenario, files=files, warnings=warnings), start


def files_of(plan: Plan, path: Path) -> list[Path]:
    """The file that a plan was read from, and the tables that go with a CSV."""
    beside = {MOVES_FILE: True, TRUNKS_FILE: bool(plan.trunks), PURCHASES_FILE: plan.upgrades is not None}
    is_table = path.suffix.lower() == ".csv"
    return [path, *(path.with_name(name) for name, is_read in beside.items() if is_table and is_read)]
