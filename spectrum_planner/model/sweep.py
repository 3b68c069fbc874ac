"""The result of a sweep: a run for each combination of the varied keys."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

from spectrum_planner.model.display import html_card
from spectrum_planner.model.documents import Document
from spectrum_planner.model.plan import AT_MINIMUM, CANDIDATE_ROUTES, Plan, achieved
from spectrum_planner.words import amount, counted, quoted

if TYPE_CHECKING:
    from pandas import DataFrame


_FIGURES = ("profit", "bound", "gap", "served", "seconds", "optimal")


@dataclass(frozen=True)
class Run:
    """One combination. It has a `plan`, or an `error` that says why not."""

    values: Mapping[str, str | float]
    plan: Plan | None = None
    error: str | None = None
    file: str | None = None  # The plan's path inside the sweep's folder.


@dataclass(frozen=True, repr=False)
class Sweep:
    scenario: str
    runs: tuple[Run, ...]

    def to_dict(self) -> Document:
        header, rows = sweep_table(self)
        return {"format": 1, "scenario": self.scenario, "runs": [dict(zip(header, row)) for row in rows]}

    def to_frame(self) -> "DataFrame":
        """A DataFrame with the rows of sweep.csv."""
        import pandas as pd

        header, rows = sweep_table(self)
        return pd.DataFrame(rows, columns=header)

    def __repr__(self) -> str:
        return f"<Sweep {quoted(self.scenario)}: {describe_sweep(self)}>"

    def _repr_html_(self) -> str:
        return html_card(self.scenario, describe_sweep(self), self.to_frame())


def describe_sweep(sweep: Sweep) -> str:
    failed = sum(run.plan is None for run in sweep.runs)
    runs = f"{counted(len(sweep.runs), 'run')} over {', '.join(sweep.runs[0].values)}"
    return runs + (f", {failed:,} failed" if failed else "")


def candidates_note(sweep: Sweep) -> str:
    """A sentence on the runs whose proofs do not cover every route, if there are any."""
    narrow = [run.plan.bound_covers == CANDIDATE_ROUTES for run in sweep.runs if run.plan]
    if not any(narrow):
        return ""
    subject = "Bounds and gaps" if all(narrow) else "With the shortest routes, bounds and gaps"
    return f"{subject} cover only the candidate routes."


def demand_note(sweep: Sweep) -> str:
    """A sentence on what `demand` does, if it is varied. It is easily taken for more circuits."""
    factors = [float(run.values.get("demand", 1)) for run in sweep.runs if run.plan]
    if not (factor := next((each for each in factors if each != 1), None)):
        return ""
    example = f"at {factor:g}, 100 Gb/s become {amount(100 * factor)} Gb/s"
    if factor < 1:
        return f"Varying demand narrows each circuit, and removes none: {example}."
    return f"Varying demand widens each circuit, and adds none: {example}. For more circuits, use grow."


def bought(runs: Sequence[Run]) -> list[tuple[float, float, float]]:
    """For each step up in `max_moves`: from, to, and what each further move gains for the objective."""
    scores = sorted(
        (
            float(run.values["max_moves"]),
            achieved(run.plan)[1] * (-1 if run.plan.objective in AT_MINIMUM else 1),
        )
        for run in runs
        if run.plan
    )
    return [(low, high, (after - before) / (high - low)) for (low, before), (high, after) in pairwise(scores)]


def cost_columns(sweep: Sweep) -> list[str]:
    names = ("cost", "cost_bound")
    return [name for name in names if any(getattr(run.plan, name, None) is not None for run in sweep.runs)]


def sweep_table(sweep: Sweep) -> tuple[list[str], list[list[object]]]:
    """The header and rows of sweep.csv, with a row for each run."""
    packs = any(run.plan and run.plan.slots_used is not None for run in sweep.runs)
    figures = (*_FIGURES, "slots_used", "slots_bound") if packs else _FIGURES
    is_live = any(run.plan and run.plan.max_moves is not None for run in sweep.runs)
    costs = cost_columns(sweep)
    rows = [
        [
            *run.values.values(),
            *(getattr(run.plan, name, None) for name in figures),
            run.file,
            run.error,
            getattr(run.plan, "bound_covers", None),
            *[run.plan and len(run.plan.moves)] * is_live,
            *(getattr(run.plan, name, None) for name in costs),
        ]
        for run in sweep.runs
    ]
    return [
        *sweep.runs[0].values,
        *figures,
        "plan",
        "error",
        "bound_covers",
        *["moves"] * is_live,
        *costs,
    ], rows
