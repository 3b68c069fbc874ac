"""Live channels in the CP-SAT model: each stays on its lit blocks or moves, and the moves have an order."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from spectrum_planner.algorithms.exact.choices import Choice, Starts
from spectrum_planner.problem.option import Option
from spectrum_planner.problem.problem import Problem

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, IntVar


def constrain_moves(
    model: "CpModel",
    problem: Problem,
    placed: Sequence[tuple[Choice, "Starts | None"]],
    check_time: Callable[[], None],
) -> list["IntVar"]:
    """Add the rules of a live network, and return the choices that are moves."""
    movers = [request for request in problem.live if len(problem.options[request]) > 1]
    turn = {request: model.new_int_var(0, problem.max_moves, "") for request in movers}
    moves = []
    for choice, starts in placed:
        assert starts is not None, "a live network is modelled slot by slot"
        if choice.option.lit_blocks:
            _cover_lit_blocks(model, choice, starts)
        elif choice.request in problem.live:
            check_time()
            moves.append(choice.used)
            links = set(choice.option.links)
            for other in movers:
                lit = problem.live[other]
                if other != choice.request and not (
                    links.isdisjoint(lit.links) or lit.may_overlap(choice.option)
                ):
                    waits = _meets(model, choice, starts, lit, problem.guard)
                    model.add(turn[choice.request] > turn[other]).only_enforce_if(waits)
    model.add(sum(moves) <= problem.max_moves)
    return moves


def _cover_lit_blocks(model: "CpModel", choice: Choice, starts: Starts) -> None:
    step = choice.option.step
    for first, slots in choice.option.lit_blocks:
        if isinstance(starts, dict):
            for slot in range(first, first + slots, step):
                model.add(starts.get(slot, 0) >= choice.used)
        else:
            below = model.new_int_var(0, first // step, "")
            model.add(starts == first - step * below).only_enforce_if(choice.used)
            model.add(starts + step * choice.carriers >= first + slots).only_enforce_if(choice.used)


def _meets(model: "CpModel", choice: Choice, starts: Starts, staying: Option, guard: int) -> "IntVar":
    """A variable that must be true if the choice takes any slot of these lit blocks, or of their guards."""
    meets, step = model.new_bool_var(""), choice.option.step
    for first, slots in staying.lit_blocks:
        if isinstance(starts, dict):
            for slot in starts.keys() & range(first - step - guard + 1, first + slots + guard):
                model.add_implication(starts[slot], meets)
        else:
            under, over = model.new_bool_var(""), model.new_bool_var("")
            model.add(starts + step * choice.carriers + guard <= first).only_enforce_if(under)
            model.add(starts >= first + slots + guard).only_enforce_if(over)
            model.add_bool_or([~choice.used, under, over, meets])
    return meets
