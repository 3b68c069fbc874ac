"""No two blocks on a link overlap or leave less than the guard, reserved spectrum included.

The rule on sharing has the one exception. This is the state after the last move.
The rule on moves has the steps that lead to it.
"""

from collections import defaultdict
from collections.abc import Iterator

from spectrum_planner.scenario.movable import after_moves
from spectrum_planner.verify.case import Case
from spectrum_planner.verify.rules.sharing import Sharing
from spectrum_planner.words import quoted

# A block's first slot and end, whether it is reserved, its holder in words, and for shared protection the request's id.
_Entry = tuple[int, int, bool, str, str]


def clash_faults(case: Case) -> list[str]:
    scenario, plan = case.scenario, case.plan
    moved = {move.id for move in (*plan.earlier_moves, *plan.moves)}
    held: dict[str, list[_Entry]] = defaultdict(list)
    sharing = Sharing(case, plan.assignments)
    for given in plan.assignments:
        name = case.named(given.id) if given.blocks else ""
        for place in given.places:
            shared = given.id if given.lightpaths and sharing.is_shared(given.id, place.links) else ""
            for block in place.blocks:
                entry = (block.first_slot, block.end, False, name, shared)
                for link in place.links:
                    held[link].append(entry)
    for hold in after_moves(scenario, (*plan.earlier_moves, *plan.moves)).holds:
        name = "reserved spectrum" + (f" {quoted(hold.row.id)}" if hold.row.id else "")
        for number in hold.links:
            entry = (hold.first_slot, hold.first_slot + hold.slots, hold.row.id not in moved, name, "")
            held[scenario.links[number].id].append(entry)
    where: dict[str, list[str]] = defaultdict(list)
    for link, entries in held.items():
        for clash in _clashes_on_link(sorted(entries), scenario.guard_slots, sharing):
            where[clash].append(quoted(link))
    return [f"{clash} on link{'s' * (len(links) > 1)} {', '.join(links)}" for clash, links in where.items()]


def _clashes_on_link(entries: list[_Entry], guard: int, sharing: Sharing) -> Iterator[str]:
    near: list[_Entry] = []
    for entry in entries:
        first, end, reserved, name, shared = entry
        near = [earlier for earlier in near if earlier[1] + guard > first]
        for _, earlier_end, earlier_reserved, earlier_name, earlier_shared in near:
            if reserved and earlier_reserved:
                continue
            both = f"{earlier_name} and {name}"
            if shared and earlier_shared:
                if not (common := sharing.common_failure(earlier_shared, shared)):
                    continue
                both += f", whose working routes both use {common},"
            if earlier_end > first:
                yield f"{both} overlap in slots {first} to {min(end, earlier_end) - 1}"
            else:
                yield f"{both} leave less than the guard of {guard} before slot {first}"
        near.append(entry)
