"""Small live networks, and their exact answers by trying every plan and every order of moves."""

import random
import warnings
from dataclasses import replace
from itertools import permutations

from spectrum_planner import solve
from spectrum_planner.model.plan import Plan
from tests.support.brute_force import placements
from tests.support.scenarios import with_rules


def quarters(seed, mode="contiguous", old=3, new=2, slots=5, sites=4, required=0.0):
    """A scenario, and an earlier plan that holds some of its requests in scattered places."""
    rng, plain = random.Random(seed), with_rules(seed, old + new, slots, sites)
    requests = [replace(each, profit=each.profit or 1, locked=rng.random() < 0.15) for each in plain.requests]
    requests[old:] = [replace(each, required=rng.random() < required) for each in requests[old:]]
    scatter = [{"first_slot": rng.randrange(slots), "slots": 1, "link": each.id} for each in plain.links]
    with warnings.catch_warnings(action="ignore"):
        before = plain.replace(requests=requests[:old], reserved=[*plain.reserved, *scatter])
        start = solve(before, mode=mode, algorithm="first-fit")
        channel = replace(before.reserved[-1], id="channel", movable=True)
        is_clear = all(
            row.link != channel.link or abs(row.first_slot - channel.first_slot) > plain.guard_slots
            for row in plain.reserved
        )
        return plain.replace(requests=requests, reserved=[*plain.reserved, *[channel] * is_clear]), start


def best_with_moves(scenario, start: Plan, max_moves, mode="contiguous", objective="profit"):
    """(the most profit or the fewest slots, the fewest moves for that), or None if there is no plan."""
    stride, guard = scenario.slots + scenario.guard_slots, scenario.guard_slots
    shift = {link.id: at * stride for at, link in enumerate(scenario.links)}

    def held(links, blocks):
        return sum(
            (1 << slots + guard) - 1 << first + shift[link] for link in links for first, slots in blocks
        )

    live, taken, offers = {each.id: each for each in start.assignments if each.blocks}, 0, []
    # An offer is (slots held, profit, top slot, the old place if it is a move).
    for row in scenario.reserved:
        lit = held([row.link], [(row.first_slot, row.slots)])
        if row.movable:
            others = (
                held([row.link], [(first, row.slots)]) for first in range(scenario.slots - row.slots + 1)
            )
            offers.append([(each, 0, 0, 0 if each == lit else lit) for each in others])
        else:
            taken |= lit
    for request in scenario.requests:
        before, offer = live.get(request.id), []
        old = [(each.first_slot, each.slots) for each in before.blocks] if before else []
        for route, blocks, step, profit, name in placements(
            scenario, request, 1 if mode == "contiguous" else stride
        ):
            figures = held(route, blocks), profit, sum(blocks[-1])
            if before is None:
                offer.append((*figures, 0))
            elif name == before.transceiver_mode and sum(slots for _, slots in blocks) >= before.slots:
                carriers = {at for first, slots in blocks for at in range(first, first + slots, step)}
                stays = tuple(route) == before.links and all(
                    at in carriers for first, slots in old for at in range(first, first + slots, step)
                )
                if stays or not request.locked:
                    offer.append((*figures, 0 if stays else held(before.links, old)))
        offers.append(
            offer + [(0, 0, 0, 0)] * (not before and not request.required and objective == "profit")
        )

    def outcomes(at, busy, profit, top, moves):
        if at == len(offers):
            for order in permutations(moves):
                if all(not new & old for step, (new, _) in enumerate(order) for _, old in order[step + 1 :]):
                    yield (profit if objective == "profit" else -top), -len(moves)
                    return
            return
        for mask, earned, reach, old in offers[at]:
            if not mask & busy and len(moves) + bool(old) <= max_moves:
                more = [*moves, (mask, old)] if old else moves
                yield from outcomes(at + 1, busy | mask, profit + earned, max(top, reach), more)

    found = max(outcomes(0, taken, 0, 0, []), default=None)
    return found and (float(abs(found[0])), -found[1])
