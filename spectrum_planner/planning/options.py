"""What the user asked of a run, checked."""

import math
import numbers
from dataclasses import dataclass

from spectrum_planner.errors import InputError
from spectrum_planner.model.plan import CONTIGUOUS, MODES, NON_CONTIGUOUS, OBJECTIVES, Plan
from spectrum_planner.words import listed, quoted, suggestion

# Each algorithm with the mode that it implies, and the objectives that it serves, the usual one first.
ALGORITHMS: dict[str, tuple[str | None, tuple[str, ...]]] = {
    "auto": (None, OBJECTIVES),
    "paging-fba": (NON_CONTIGUOUS, ("profit",)),
    "flow-fba": (NON_CONTIGUOUS, ("profit",)),
    "proper-fsap": (CONTIGUOUS, ("profit",)),
    "uniform-ptas": (CONTIGUOUS, ("profit",)),
    "max-small": (CONTIGUOUS, ("profit",)),
    "first-fit": (None, ("profit", "spectrum", "cost")),
    "search": (None, OBJECTIVES),
    "exact": (None, ("profit", "spectrum", "cost")),
    "fair-hub": (None, ("fair",)),
}
SEARCHING = ("auto", "search")


@dataclass(frozen=True)
class Options:
    mode: str
    objective: str
    algorithm: str
    epsilon: float
    seed: int
    time_limit: float | None
    max_blocks: int | None
    max_moves: int = 0
    # With no time limit, take fewer steps for profit. It is for a study that makes many plans.
    is_brief: bool = False


def checked_options(
    mode: str | None = None,
    objective: str | None = None,
    algorithm: str = "auto",
    epsilon: float = 0.1,
    seed: int = 0,
    time_limit: float | None = None,
    max_blocks: int | None = None,
    max_moves: int = 0,
    start: Plan | None = None,
) -> Options:
    """Fill in what the options imply, such as the mode, which is else that of the earlier plan.

    Raises InputError if one is bad or two disagree.
    """
    for name, value, known in (
        ("algorithm", algorithm, ALGORITHMS),
        ("mode", mode, MODES),
        ("objective", objective, OBJECTIVES),
    ):
        if value not in tuple(known) and (value is not None or name == "algorithm"):
            raise InputError(f"{name}: {quoted(value)} is not known. {suggestion(str(value), known)}")
    _check_number("epsilon", epsilon, numbers.Real, 0, 1, "a number between 0 and 1")
    _check_number("seed", seed, numbers.Integral, -math.inf, math.inf, "a whole number")
    if time_limit is not None:
        _check_number("time limit", time_limit, numbers.Real, 0, math.inf, "a number of seconds above 0")
    if max_blocks is not None:
        _check_number("max blocks", max_blocks, numbers.Integral, 0, math.inf, "a whole number, 1 or more")
    _check_number("max moves", max_moves, numbers.Integral, -1, math.inf, "a whole number, 0 or more")
    implied, objectives = ALGORITHMS[algorithm]
    if mode and implied and mode != implied:
        raise InputError(
            f"mode: {algorithm} makes {implied} plans. Leave the mode out, or choose another algorithm."
        )
    if objective and objective not in objectives:
        raise InputError(f"objective: {algorithm} serves only {listed(objectives)}. Use the algorithm auto.")
    if max_blocks and implied == NON_CONTIGUOUS:
        raise InputError(
            f"max blocks: {algorithm} cannot limit the blocks of a request. Use the algorithm auto."
        )
    if start is not None or max_moves:
        _check_live(algorithm, objective or objectives[0], max_moves)
    usual = start.mode if isinstance(start, Plan) and not max_blocks else CONTIGUOUS
    mode = mode or implied or (NON_CONTIGUOUS if (max_blocks or 1) > 1 else usual)
    blocks = 1 if mode == CONTIGUOUS else max_blocks and int(max_blocks)
    return Options(
        mode,
        objective or objectives[0],
        algorithm,
        float(epsilon),
        int(seed),
        time_limit,
        blocks,
        int(max_moves),
    )


def _check_live(algorithm: str, objective: str, max_moves: int) -> None:
    if objective == "fair":
        raise InputError(
            "objective: fair shares the whole band out afresh, so it takes neither an earlier plan nor moves. "
            "Use the objective profit, spectrum or cost."
        )
    if algorithm not in (*SEARCHING, "exact", "first-fit"):
        raise InputError(f"algorithm: {algorithm} does not take live channels. Use the algorithm auto.")
    if algorithm == "first-fit" and max_moves:
        raise InputError("max moves: first-fit moves nothing. Leave it out, or use the algorithm auto.")


def _check_number(name: str, value: object, kind: type, above: float, below: float, wanted: str) -> None:
    if isinstance(value, bool) or not isinstance(value, kind) or not above < value < below:  # type: ignore[operator]
        raise InputError(f"{name}: {quoted(value)} will not do. Use {wanted}.")
