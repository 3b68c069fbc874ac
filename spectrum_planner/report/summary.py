"""The headline figures in words, shared by the terminal and the PDFs."""

from collections import Counter
from collections.abc import Sequence

from spectrum_planner.findings.failures import SITE, Failure
from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.routes import RouteTaken
from spectrum_planner.findings.service import jain_index
from spectrum_planner.model.documents import Document
from spectrum_planner.model.places import CHANGES, KEPT, MOVED, WIDENED, WORKING, Block
from spectrum_planner.model.plan import ALL_ROUTES, AT_MINIMUM, NO_DISJOINT_ROUTE, Plan, percent_gap, scope
from spectrum_planner.words import amount, counted, listed, quoted

Figure = tuple[str, str, str]  # Title, value, remark.


def key_figures(findings: Findings) -> list[Figure]:
    """The few figures that answer the question of the plan's objective."""
    plan = findings.plan
    where = scope(plan)
    anywhere = _on_any_route(findings) + where
    proof = "proved optimal" if plan.optimal else "not proved optimal"
    profit = (
        "Profit",
        amount(plan.profit),
        f"{plan.mode} plan" + f", net of {amount(plan.cost or 0)} for transceivers" * bool(plan.cost),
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
        count = sum(each.count for each in findings.transceivers)
        figures = [
            ("Cost", amount(plan.cost or 0), f"of {counted(count, 'transceiver')}"),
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
        figures.append(
            ("Carried", f"{amount(findings.gbps[0])} Gb/s", f"of {amount(findings.gbps[1])} asked")
        )
    if plan.max_moves:
        figures.append(("Moves", f"{len(plan.moves):,}", f"of {plan.max_moves:,} allowed"))
    served = f"{findings.full + findings.partial:,} of {len(findings.pairs):,}"
    remark = f"{findings.full:,} in full, {findings.partial:,} in part, {findings.unserved:,} not at all"
    return [*figures, ("Served", served, "each at its minimum" if plan.objective in AT_MINIMUM else remark)]


def _on_any_route(findings: Findings) -> str:
    return ", on any route" * (
        findings.scenario.network.has_loops and findings.plan.bound_covers == ALL_ROUTES
    )


def change_lines(findings: Findings) -> list[str]:
    """What the plan does to a live network, or nothing if there is none."""
    plan = findings.plan
    if plan.max_moves is None:
        return []
    counts = Counter(given.change for given in plan.assignments)
    counts[KEPT] = sum(each.fate == KEPT for each in findings.changes[0]) - counts[WIDENED]
    counts[MOVED] = len(plan.moves)
    parts = [*(f"{counts[change]:,} {change}" for change in CHANGES), f"{len(plan.released):,} released"]
    hits = [move.id for move in plan.moves if not move.make_before_break]
    return [
        f"Channels: {', '.join(parts)}.",
        *[f"Released: {listed(plan.released, 8)}."] * bool(plan.released),
        *[f"These go dark while they move, as old and new overlap: {listed(hits, 8)}."] * bool(hits),
    ]


def detour(findings: Findings, taken: RouteTaken) -> str:
    """How much longer a route is than its request's shortest, or nothing if it is not."""
    share = "" if taken.extra_share is None else f" ({taken.extra_share:.0%})"
    return f"+{findings.route_length(taken.extra)}{share}" if taken.extra else ""


def slots_in_words(blocks: Sequence[Block]) -> str:
    return ", ".join(f"{block.first_slot} to {block.end - 1}" for block in blocks)


def route_lines(findings: Findings, most_long: int = 3) -> list[str]:
    """Lines on the detours, the thinnest margin and protection. Up to `most_long` long routes are named."""
    thinnest = [
        f"Thinnest margin: {path.margin_db:.2f} dB, for {quoted(name)}."
        for name, path in findings.margins[:1]
    ]
    return [
        *_detour_lines(findings),
        *_long_route_lines(findings, most_long),
        *thinnest,
        *_protection_lines(findings),
    ]


def _protection_lines(findings: Findings) -> list[str]:
    lines = []
    if protected := [given for request, given in findings.pairs if request.is_protected]:
        lines.append(
            f"Protected: {sum(bool(given.blocks) for given in protected):,} of {len(protected):,} served."
        )
        if unpaired := [given.id for given in protected if given.reason == NO_DISJOINT_ROUTE]:
            lines.append(f"No disjoint routes exist for {listed(unpaired, 5)}.")
    if stops := [site for _, given in findings.pairs if given.lightpaths for site in given.regenerators]:
        lines.append(f"Regenerations: {len(stops):,}, at {counted(len(set(stops)), 'site')}.")
    return lines


def _detour_lines(findings: Findings) -> list[str]:
    routes = findings.routes
    longer = [each.extra for each in routes if each.extra]
    if not longer:
        return ["Every served request is on its shortest allowed route."] if routes else []
    mean, most = map(findings.route_length, (sum(longer) / len(longer), max(longer)))
    shortest = f"{len(routes) - len(longer):,} of {len(routes):,} are the shortest allowed"
    return [f"Routes: {shortest}. The others are longer by {mean} on average, and at most by {most}."]


def _long_route_lines(findings: Findings, most: int) -> list[str]:
    """Protection routes are long by nature, so only the report's table has those."""
    working = [each for each in findings.long_routes.found if each.role == WORKING]
    if len(working) > most:
        names = listed((each.request.id for each in working), 3)
        return [f"Routes over twice the shortest: {names}. The report's table of long routes says why."]
    return [
        f"Long route: {quoted(each.request.id)} takes {findings.route_length(each.length)}, where the shortest is "
        f"{findings.route_length(each.shortest)}: {findings.long_routes.cause(each)}."
        for each in working
    ]


FAILURE_HEADER = ("Kind", "Name", "Profit lost", "Down", "Ending there", "Saved")


def failure_cells(failure: Failure) -> list[str]:
    counts = (f"{len(failure.lost):,}", f"{failure.ending:,}" * (failure.kind == SITE), f"{failure.saved:,}")
    return [failure.kind, failure.name, amount(failure.profit), *counts]


def method(plan: Plan) -> list[str]:
    """Lines that say how the plan was made, and what is guaranteed."""
    lines = [f"Algorithm: {plan.algorithm}, {plan.seconds:.2f} s.", *plan.notes]
    if plan.guarantee:
        lines.append(f"Guarantee: {plan.guarantee}, {'' if plan.certified else 'not '}certified by this run.")
    return lines


def plan_names(plans: Sequence[Plan]) -> list[str]:
    """Headings for the plans of a comparison, in the order that `compare` gives them."""
    if plans[0].objective == "fair":
        return ["Fair", "Most profitable"]
    return ["Contiguous", "Non-contiguous", "First fit"][: len(plans)]


def comparison_rows(compared: Sequence[Findings]) -> list[list[str]]:
    """The table of a comparison: each row is a title, and then a figure for each plan."""
    objective = compared[0].plan.objective
    rows = {
        "Slots used": (objective == "spectrum", lambda findings: f"{findings.plan.slots_used:,}"),
        "Fewest possible": (objective == "spectrum", lambda findings: f"{findings.plan.slots_bound:,}"),
        "Cost": (compared[0].plan.cost is not None, lambda findings: amount(findings.plan.cost or 0)),
        "Least possible": (objective == "cost", lambda findings: amount(findings.plan.cost_bound or 0)),
        "Profit": (objective not in AT_MINIMUM, lambda findings: amount(findings.plan.profit)),
        "Bound": (objective == "profit", lambda findings: amount(findings.plan.bound)),
        "Gap": (objective == "profit", lambda findings: percent_gap(findings.plan)),
        "Smallest share": (
            objective == "fair",
            lambda findings: counted(min(findings.widths, default=0), "slot"),
        ),
        "Jain's index": (objective == "fair", lambda findings: f"{jain_index(findings.widths):.3f}"),
        "Proved optimal": (True, lambda findings: "yes" if findings.plan.optimal else "no"),
        "Carried (Gb/s)": (bool(compared[0].gbps), lambda findings: amount(findings.gbps[0])),
        "Served in full": (True, lambda findings: f"{findings.full:,}"),
        "Served in part": (True, lambda findings: f"{findings.partial:,}"),
        "Not served": (True, lambda findings: f"{findings.unserved:,}"),
        "Split requests": (True, lambda findings: f"{findings.split:,}"),
        "Moves": (bool(compared[0].plan.max_moves), lambda findings: f"{len(findings.plan.moves):,}"),
        "Algorithm": (True, lambda findings: findings.plan.algorithm),
        "Seconds": (True, lambda findings: f"{findings.plan.seconds:.2f}"),
    }
    claims, plan = ("Fewest possible", "Least possible", "Bound", "Gap", "Proved optimal"), compared[0].plan
    limits = ["candidate routes"] * (plan.bound_covers != ALL_ROUTES) + ["allowed moves"] * (
        plan.max_moves is not None
    )
    return [
        [title + (f" ({', '.join(limits)})" if limits and title in claims else ""), *map(cell, compared)]
        for title, (shown, cell) in rows.items()
        if shown
    ]


def comparison_figures(compared: Sequence[Findings]) -> list[Figure]:
    """The headline figures of a comparison, such as the price of contiguity or of fairness."""
    first, second, *baseline = (findings.plan for findings in compared)
    if first.objective == "fair":
        smallest = [min(findings.widths, default=0) for findings in compared]
        jain = [jain_index(findings.widths) for findings in compared]
        return [
            ("Price of fairness", *_shortfall(first.profit, second.profit, "the most profitable plan")),
            (
                "Smallest share",
                counted(smallest[0], "slot"),
                f"against {smallest[1]} in the most profitable plan",
            ),
            ("Jain's index", f"{jain[0]:.3f}", f"against {jain[1]:.3f} in the most profitable plan"),
        ]
    if first.objective == "spectrum":
        extra = (first.slots_used or 0) - (second.slots_used or 0)
        return [
            ("Price of contiguity", counted(extra, "slot"), "more than the non-contiguous plan"),
            ("Slots used", f"{first.slots_used:,}", compared[0].spectrum_saving()),
        ]
    if first.objective == "cost":
        dearer = amount((first.cost or 0) - (second.cost or 0))
        saved = [amount((each.cost or 0) - (first.cost or 0)) for each in baseline]
        return [
            ("Price of contiguity", dearer, "more than the non-contiguous plan costs"),
            *(("Saved against first fit", each, "with one block a lightpath") for each in saved),
        ]
    gain = ("Gain over first fit", "n/a", "first fit does not serve the required requests")
    if baseline:
        more = first.profit - baseline[0].profit
        gain = (
            gain[0],
            f"{more / baseline[0].profit if baseline[0].profit else 0:.1%}",
            f"{amount(more)} more, with one block a request",
        )
    return [
        ("Price of contiguity", *_shortfall(first.profit, second.profit, "the non-contiguous plan")),
        gain,
        (
            "Split requests",
            f"{compared[1].split:,}",
            f"of {second.served:,} served in the non-contiguous plan",
        ),
    ]


def _shortfall(profit: float, other: float, name: str) -> tuple[str, str]:
    return f"{1 - profit / other if other else 0:.2%}", f"{amount(other - profit)} less than {name}"


def comparison_document(compared: Sequence[Findings]) -> Document:
    """What `compare --json` prints. A price is the share of the second plan's profit that the first gives up."""
    first, second = compared[0].plan, compared[1].plan
    price = 1 - first.profit / second.profit if second.profit else 0
    figures: Document = {"price_of_contiguity": price} if first.objective == "profit" else {}
    if first.objective == "fair":
        figures = {
            "price_of_fairness": price,
            "smallest_share": [min(findings.widths, default=0) for findings in compared],
            "jain_index": [jain_index(findings.widths) for findings in compared],
        }
    return {**figures, "plans": [findings.plan.to_dict() for findings in compared]}
