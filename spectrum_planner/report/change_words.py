"""What a plan does to a live network in words, shared by the terminal, the PDF and the pictures."""

from collections import Counter

from spectrum_planner.findings.changes import RELEASED, lightpath_fates
from spectrum_planner.findings.findings import Findings
from spectrum_planner.model.places import CHANGES
from spectrum_planner.scenario.movable import movable_channels
from spectrum_planner.words import listed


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
