"""The routes of a plan in words: their trunks, detours, margins and protection."""

from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.routes import RouteTaken
from spectrum_planner.model.places import WORKING
from spectrum_planner.model.plan import (
    LEFT_UNPROTECTED,
    NO_DISJOINT_ROUTE,
)
from spectrum_planner.report.trunk_words import grooming_lines
from spectrum_planner.words import counted, listed, quoted


def detour(findings: Findings, taken: RouteTaken) -> str:
    """How much longer a route is than its request's shortest, or nothing if it is not."""
    share = "" if taken.extra_share is None else f" ({taken.extra_share:.0%})"
    return f"+{findings.route_length(taken.extra)}{share}" if taken.extra else ""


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
