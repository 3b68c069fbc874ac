"""The headline figures in words, shared by the terminal and the PDFs."""

from collections.abc import Sequence

from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.service import carried, jain_index
from spectrum_planner.findings.trunks import switching_cost
from spectrum_planner.model.places import Block
from spectrum_planner.model.plan import (
    ALL_ROUTES,
    AT_MINIMUM,
    Plan,
    achieved,
    headline,
    percent_gap,
    scope,
)
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import amount, counted, in_words, sentence

Figure = tuple[str, str, str]  # Title, value, remark.
_MOST_BANDS = 3


def key_figures(findings: Findings) -> list[Figure]:
    """The few figures that answer the question of the plan's objective."""
    plan = findings.plan
    where = scope(plan)
    anywhere = _on_any_route(findings) + where
    proof = "proved optimal" if plan.optimal else "not proved optimal"
    profit = (
        "Profit",
        amount(plan.profit),
        f"{plan.mode} plan"
        + (f", net of {amount(plan.cost)} for {_kinds_of_cost(findings)}" if plan.cost else ""),
    )
    if plan.objective == "spectrum":
        gaps = "; up to the highest in use, with the gaps between bands" * (len(findings.scenario.spans) > 1)
        figures = [
            ("Slots used", f"{plan.slots_used:,}", findings.spectrum_saving() + gaps),
            (
                "Fewest possible",
                f"{plan.slots_bound:,}",
                f"a proved limit{anywhere}; the plan is {proof}{where * plan.optimal}",
            ),
        ]
    elif plan.objective == "cost":
        figures = [
            ("Cost", amount(plan.cost or 0), f"of {_what_is_paid_for(findings)}"),
            (
                "Least possible",
                amount(plan.cost_bound or 0),
                f"a proved limit{anywhere}; the plan is {proof}{where * plan.optimal}",
            ),
        ]
    elif plan.objective == "fair":
        figures = [
            (
                "Smallest share",
                counted(min(findings.widths, default=0), "slot"),
                f"proved the fairest{where}" if plan.optimal else "not proved the fairest",
            ),
            ("Jain's index", f"{jain_index(findings.widths):.3f}", "1 means that all shares are equal"),
            profit,
        ]
    elif findings.carries_most:
        aim = "no profit is stated, so the plan aims to carry the most for the least"
        figures = [
            ("Cost", amount(plan.cost or 0), f"of {_what_is_paid_for(findings)}; {aim}"),
            ("Optimal", *_verdict(findings)),
        ]
    else:
        figures = [
            profit,
            (
                "Bound",
                amount(plan.bound),
                f"no plan of this kind earns more{anywhere}",
            ),
            ("Gap", percent_gap(plan), (proof if plan.optimal else "at most this far from the best") + where),
        ]
    if findings.gbps:
        uncounted = f", not counting {counted(findings.in_slots, 'request')} in slots" * bool(
            findings.in_slots
        )
        gbps, asked = map(amount, findings.gbps)
        figures.insert(
            0 if findings.carries_most else len(figures),
            ("Carried", f"{gbps} Gb/s", f"of {asked} asked{uncounted}"),
        )
    if offers := len(findings.offered.upgrades):
        bought, cost = len(findings.purchases.bought), amount(findings.purchases.cost)
        figures.append(
            ("Upgrades", f"{bought:,} of {offers:,}", f"bought for {cost}" if bought else "bought")
        )
    if plan.max_moves:
        figures.append(("Moves", f"{len(plan.moves):,}", f"of {plan.max_moves:,} allowed"))
    served = f"{findings.full + findings.partial:,} of {len(findings.pairs):,}"
    remark = f"{findings.full:,} in full, {findings.partial:,} in part, {findings.unserved:,} not at all"
    return [*figures, ("Served", served, "each at its minimum" if plan.objective in AT_MINIMUM else remark)]


def measure(findings: Findings) -> tuple[str, float]:
    """The name of what the plan aims for, and its figure."""
    if findings.carries_most:
        units = ["Gb/s"] * bool(findings.gbps) + ["slots"] * bool(findings.in_slots)
        return f"{' and '.join(units)} carried", carried(findings.plan)
    return achieved(findings.plan)[:2]


def subtitle_of(findings: Findings) -> str:
    """The plan in one line, for a picture or the page."""
    plan = findings.plan
    if not findings.carries_most:
        return sentence(headline(plan))
    gbps = f"{amount(findings.gbps[0])} Gb/s carried, " if findings.gbps else ""
    served = f"{plan.served:,} of {len(plan.assignments):,} served"
    return sentence(f"{plan.mode}, {gbps}cost {amount(plan.cost or 0)}, {served}")


def no_scarcity(findings: Findings) -> str:
    """What to say in place of the prices of slots, when all are 0."""
    if findings.lacks_spectrum:
        return "No link is short of slots in total, though some requests found no room."
    return "Nothing is scarce: no request lost out for lack of spectrum."


def spectrum_in_words(scenario: Scenario) -> str:
    """Each band with its frequencies, or only their span if they are many."""
    grid, spans = scenario.grid, scenario.spans
    if not scenario.bands or len(spans) > _MOST_BANDS:
        return f"{grid.thz(0):g} to {grid.thz(grid.slots):g} THz"
    return in_words(
        f"{name} at {grid.thz(slots.start):g} to {grid.thz(slots.stop):g} THz" for name, slots in spans
    )


def frequency(thz: float) -> str:
    """Five decimals show every step of the ITU grid. Only finer slots need a sixth."""
    return f"{thz:.6f}".removesuffix("0")


def _kinds_of_cost(findings: Findings) -> str:
    costs = {
        "transceivers": any(each.cost for each in findings.transceivers),
        "upgrades": findings.purchases.cost,
        "switching": switching_cost(findings.scenario, findings.plan.assignments),
    }
    return in_words([kind for kind, cost in costs.items() if cost] or ["transceivers"])


def _what_is_paid_for(findings: Findings) -> str:
    switching = switching_cost(findings.scenario, findings.plan.assignments)
    counts = [counted(sum(each.count for each in findings.transceivers), "transceiver")]
    if findings.offered.upgrades:
        counts = [
            *counts * any(each.cost for each in findings.transceivers),
            counted(len(findings.purchases.bought), "upgrade"),
        ]
    return in_words(counts) + f", with {amount(switching)} for switching" * bool(switching)


def _verdict(findings: Findings) -> tuple[str, str]:
    if findings.plan.optimal:
        return "proved", f"no plan of this kind does better{_on_any_route(findings)}{scope(findings.plan)}"
    return "not proved", "a plan of this kind may exist that does better"


def _on_any_route(findings: Findings) -> str:
    return ", on any route" * (
        findings.scenario.network.has_loops and findings.plan.bound_covers == ALL_ROUTES
    )


def slots_in_words(blocks: Sequence[Block]) -> str:
    return ", ".join(f"{block.first_slot} to {block.end - 1}" for block in blocks)


def method(plan: Plan) -> list[str]:
    """Lines that say how the plan was made, and what is guaranteed."""
    lines = [f"Algorithm: {plan.algorithm}, {plan.seconds:.2f} s.", *plan.notes]
    if plan.guarantee:
        lines.append(f"Guarantee: {plan.guarantee}, {'' if plan.certified else 'not '}certified by this run.")
    return lines
