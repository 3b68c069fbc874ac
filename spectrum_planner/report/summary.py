"""The headline figures in words, shared by the terminal and the PDFs."""

from collections import Counter
from collections.abc import Sequence

from spectrum_planner.findings.changes import RELEASED, lightpath_fates
from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.routes import RouteTaken
from spectrum_planner.findings.service import carried, jain_index
from spectrum_planner.findings.trunks import switching_cost
from spectrum_planner.model.places import CHANGES, WORKING, Block
from spectrum_planner.model.plan import (
    ALL_ROUTES,
    AT_MINIMUM,
    LEFT_UNPROTECTED,
    NO_DISJOINT_ROUTE,
    Plan,
    achieved,
    headline,
    percent_gap,
    scope,
)
from spectrum_planner.report.trunk_words import grooming_lines
from spectrum_planner.scenario.movable import movable_channels
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import amount, counted, in_words, listed, quoted, sentence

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


def change_lines(findings: Findings) -> list[str]:
    """What the plan does to a live network, or nothing if there is none."""
    plan = findings.plan
    if plan.max_moves is None:
        return []
    hits = [move.id for move in plan.moves if not move.make_before_break]
    return [
        *change_counts(findings),
        *[f"Released: {listed(plan.released, 8)}."] * bool(plan.released),
        *[f"These go dark while they move, as old and new overlap: {listed(hits, 8)}."] * bool(hits),
    ]


def change_counts(findings: Findings) -> list[str]:
    """Requests, their lightpaths and the reserved channels are each counted by themselves."""
    plan, lines = findings.plan, []
    if findings.has_live_requests or plan.released or findings.earlier.vacated:
        requests = Counter(given.change for given in plan.assignments if given.is_served)
        trunks = Counter(trunk.change for trunk in plan.trunks)
        trunks[RELEASED] = sum(name in findings.earlier.displaced for name in plan.released)
        requests[RELEASED] = len(plan.released) - trunks[RELEASED]
        lightpaths = Counter(lightpath_fates(findings.carriers.plan, findings.earlier).values())
        lightpaths[RELEASED] = sum(map(len, findings.earlier.vacated.values()))
        for noun, counts in [
            ("Requests", requests),
            *[("Trunks", trunks)] * bool(trunks.total()),
            *[("Lightpaths", lightpaths)] * (lightpaths != (trunks if trunks.total() else requests)),
        ]:
            lines.append(f"{noun}: {', '.join(f'{counts[fate]:,} {fate}' for fate in (*CHANGES, RELEASED))}.")
    if movable := movable_channels(findings.scenario):
        moved = sum(move.id in movable for move in plan.moves)
        allow = " Give --max-moves to let the plan move them." * (not plan.max_moves)
        lines.append(f"Movable reserved channels: {len(movable) - moved:,} kept, {moved:,} moved.{allow}")
    return lines or ["Nothing was live before."]


def detour(findings: Findings, taken: RouteTaken) -> str:
    """How much longer a route is than its request's shortest, or nothing if it is not."""
    share = "" if taken.extra_share is None else f" ({taken.extra_share:.0%})"
    return f"+{findings.route_length(taken.extra)}{share}" if taken.extra else ""


def slots_in_words(blocks: Sequence[Block]) -> str:
    return ", ".join(f"{block.first_slot} to {block.end - 1}" for block in blocks)


def route_lines(findings: Findings, most_long: int = 3) -> list[str]:
    """Lines on the trunks, the detours, the thinnest margin and protection. Up to `most_long` long routes are named."""
    thinnest = [
        f"Thinnest margin: {path.margin_db:.2f} dB, for {quoted(name)}."
        for name, path in findings.margins[:1]
    ]
    return [
        *grooming_lines(findings),
        *_detour_lines(findings),
        *_long_route_lines(findings, most_long),
        *thinnest,
        *_protection_lines(findings),
    ]


def _protection_lines(findings: Findings) -> list[str]:
    lines = []
    if protected := [given for request, given in findings.pairs if request.is_protected]:
        whole = sum(not given.reason for given in protected if given.is_served)
        lines.append(f"Protected: {whole:,} of {len(protected):,} served.")
        if lacking := [given.id for given in protected if given.reason == LEFT_UNPROTECTED]:
            lines.append(f"Live, but still unprotected: {listed(lacking, 5)}.")
        if unpaired := [given.id for given in protected if given.reason == NO_DISJOINT_ROUTE]:
            lines.append(f"No disjoint routes exist for {listed(unpaired, 5)}.")
    if findings.sharing.places:
        lines.append(_saving_line(findings))
    if stops := [site for _, given in findings.carriers.pairs for site in given.regenerators]:
        lines.append(f"Regenerations: {len(stops):,}, at {counted(len(set(stops)), 'site')}.")
    return lines


def _saving_line(findings: Findings) -> str:
    shared, dedicated, others = findings.sharing.saving
    held = f"Shared protection holds {shared:,} slots, summed over the links."
    if shared == dedicated:
        return f"{held} No two of its lightpaths overlap, so 1+1 on the same routes would hold as many."
    saved = dedicated - shared
    return (
        f"{held} 1+1 on the same routes would hold {dedicated:,}. That saves {saved / dedicated:.0%} of those, "
        f"and {saved / (dedicated + others):.0%} of what all lightpaths would hold."
    )


def _detour_lines(findings: Findings) -> list[str]:
    routes = findings.routes
    longer = [each.extra for each in routes if each.extra]
    if not longer:
        return ["Every served request is on its shortest allowed route."] if routes else []
    mean, most = map(findings.route_length, (sum(longer) / len(longer), max(longer)))
    shortest = f"{len(routes) - len(longer):,} of {len(routes):,} are the shortest allowed"
    if len(longer) == 1:
        return [f"Routes: {shortest}. The other is longer by {most}."]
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


def method(plan: Plan) -> list[str]:
    """Lines that say how the plan was made, and what is guaranteed."""
    lines = [f"Algorithm: {plan.algorithm}, {plan.seconds:.2f} s.", *plan.notes]
    if plan.guarantee:
        lines.append(f"Guarantee: {plan.guarantee}, {'' if plan.certified else 'not '}certified by this run.")
    return lines
