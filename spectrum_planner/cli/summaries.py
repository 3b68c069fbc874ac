"""What the commands print for people."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from spectrum_planner.cli.console import say, say_table, unused_without_repeats
from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.restoration import Recoveries
from spectrum_planner.model.documents import Document
from spectrum_planner.model.plan import percent_gap
from spectrum_planner.model.sweep import Sweep, candidates_note, cost_columns, demand_note, describe_sweep
from spectrum_planner.report import comparison, summary
from spectrum_planner.report.change_words import change_lines
from spectrum_planner.report.columns import Column, Item, tabulated
from spectrum_planner.report.failure_table import failure_columns, failure_remarks
from spectrum_planner.report.purchase_words import purchase_lines
from spectrum_planner.report.restoration import tables as restoration
from spectrum_planner.report.route_words import route_lines
from spectrum_planner.report.unused import NOT_USED_TITLE, unused_lines
from spectrum_planner.scenario.scenario import Scenario, describe
from spectrum_planner.words import amount, counted, listed

_MOST_ROWS = 30


def say_plan(findings: Findings) -> None:
    _say_title(findings.scenario)
    say_table([], summary.key_figures(findings), "lrl")
    fullest = ", ".join(f"{use.name} {use.full:.0%}" for use in findings.fullest_links(3))
    say(
        "",
        *purchase_lines(findings, most=10),
        f"Fullest links: {fullest or 'none is lit'}.",
        *route_lines(findings),
        *change_lines(findings),
    )
    say(*summary.method(findings.plan), "The plan passed the verifier.")
    _say_unused(findings)


def say_comparison(compared: Sequence[Findings]) -> None:
    _say_title(compared[0].scenario)
    names = comparison.plan_names([findings.plan for findings in compared])
    say_table(["", *names], comparison.comparison_rows(compared), "lrrr")
    say("")
    say_table([], comparison.comparison_figures(compared), "lrl")
    _say_unused(compared[0])


def say_failures(findings: Findings) -> None:
    _say_title(findings.scenario)
    worst = findings.failures[:_MOST_ROWS]
    header, align, rows = tabulated(failure_columns(findings, partial(listed, most=3)), worst)
    say_table(header, rows, align)
    if len(worst) < len(findings.failures):
        say(f"These are the {len(worst)} worst of {len(findings.failures):,}.")
    say("", *failure_remarks(findings))


def say_restoration(findings: Findings, recoveries: Recoveries) -> None:
    _say_title(findings.scenario)
    say_table([], restoration.key_figures(recoveries), "lrl")
    _say_first_rows(restoration.recovery_columns(findings, recoveries, 3), recoveries.felt, _MOST_ROWS)
    _say_first_rows(
        restoration.restored_columns(findings), restoration.restored_rows(recoveries), _MOST_ROWS // 3
    )
    _say_first_rows(restoration.short_columns(findings), restoration.short_rows(recoveries), _MOST_ROWS // 3)
    say("", *restoration.remarks(findings, recoveries))


def _say_first_rows(columns: Sequence[Column[Item]], items: Sequence[Item], most: int) -> None:
    if items:
        header, align, rows = tabulated(columns, items[:most])
        say("")
        say_table(header, rows, align)
    if len(items) > most:
        say(f"These are the first {most} of {len(items):,}.")


def say_sweep(sweep: Sweep) -> None:
    say(f"{sweep.scenario}: {describe_sweep(sweep)}", "")
    costs = cost_columns(sweep)
    packs = any(run.plan and run.plan.slots_used is not None for run in sweep.runs)
    is_live, rows = any(run.plan and run.plan.max_moves is not None for run in sweep.runs), []
    for run in sweep.runs[: 4 * _MOST_ROWS]:
        plan = run.plan
        figures = (
            [
                amount(plan.profit),
                amount(plan.bound),
                percent_gap(plan),
                f"{plan.served:,}",
                f"{plan.seconds:.2f}",
            ]
            if plan
            else ["failed", *[""] * 4]
        )
        rows.append(
            [
                *map(str, run.values.values()),
                *figures,
                *[str(getattr(plan, "slots_used", None) or "")] * packs,
                *[f"{len(plan.moves):,}" if plan else ""] * is_live,
                *("" if (cost := getattr(plan, name, None)) is None else amount(cost) for name in costs),
            ]
        )
    header = [*sweep.runs[0].values, "profit", "bound", "gap", "served", "seconds", *["slots_used"] * packs]
    header += ["moves"] * is_live + costs
    say_table(header, rows, "r" * len(header))
    if note := candidates_note(sweep):
        say("", note)
    if note := demand_note(sweep):
        say("", note)
    for run in [run for run in sweep.runs if run.error][:_MOST_ROWS]:
        say("", f"{', '.join(f'{key}={value}' for key, value in run.values.items())} failed: {run.error}")


def say_homing(homing: Document) -> None:
    leaves = homing["assignments"]
    hubs = Counter(leaf["hub"] for leaf in leaves)
    count = "1 leaf" if len(leaves) == 1 else f"{len(leaves):,} leaves"
    say(
        f"{count} on {counted(len(hubs), 'hub')} of {counted(homing['capacity'], 'slot')}. {homing['guarantee']}",
        "",
    )
    rows = [
        [
            leaf["id"],
            leaf["hub"],
            f"{leaf['share']:.2f}",
            f"{leaf['first_slot']} to {leaf['first_slot'] + leaf['slots'] - 1}" if leaf["slots"] else "none",
            f"{leaf['fractional_share']:.2f}",
        ]
        for leaf in sorted(leaves, key=lambda leaf: leaf["share"])[:_MOST_ROWS]
    ]
    say_table(["Leaf", "Hub", "Share", "Slots", "Fractional ideal"], rows, "llrrr")
    if len(leaves) > len(rows):
        say(f"These are the {len(rows)} smallest shares.")


def _say_unused(findings: Findings) -> None:
    if lines := unused_without_repeats(unused_lines(findings, _MOST_ROWS)):
        say("", f"{NOT_USED_TITLE}:", *(f"  {line}" for line in lines))


def _say_title(scenario: Scenario) -> None:
    say(f"{scenario.name}: a {describe(scenario)}", "")
