"""The periods of a study, and the requests that each of them wants."""

import math
import random
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, islice

from spectrum_planner import limits
from spectrum_planner.errors import InputError, warn
from spectrum_planner.model.rows import Request
from spectrum_planner.scenario.scenario import Scenario, with_parts
from spectrum_planner.words import counted, listed, quoted

_YEARS = range(1900, 3000)


def scenarios_by_period(
    scenario: Scenario, periods: int | None, growth: float, seed: int, live: Collection[str] = ()
) -> dict[int, Scenario]:
    """Each period's number, in order, with the scenario of the requests that are wanted in it.

    The requests that are `live` are wanted from the first period, whatever their rows say.
    """
    numbers = _numbers(scenario.requests, periods)
    if len(numbers) == 1 and growth:
        raise InputError("growth: there is only one period to grow in. Give --periods, such as --periods 5.")
    if len(numbers) == 1 and periods is None:
        warn("there is only one period. Give the requests a column period, or give --periods and --growth.")
    rows = [replace(each, period=1) if each.id in live else each for each in scenario.requests]
    if later := [each.id for each in rows if each.period > numbers[-1]]:
        warn(f"the last period is {numbers[-1]}, so these later requests are left out: {listed(later)}.")
    rows += _forecast(scenario, rows, numbers, growth, random.Random(seed)) if growth else ()
    timeless = [replace(each, period=1, until=None) for each in rows]
    return {
        number: with_parts(
            scenario, requests=tuple(each for each, row in zip(timeless, rows) if _is_wanted(row, number))
        )
        for number in numbers
    }


def _is_wanted(request: Request, period: int) -> bool:
    return request.period <= period <= (request.until or period)


def _numbers(requests: Sequence[Request], periods: int | None) -> range:
    """Periods count from 1, and years from the earliest. Among years, a period of 1 means the first of them."""
    dated = [each for each in requests if each.period in _YEARS]
    first = min((each.period for each in dated), default=1)
    for request in requests:
        if dated and request.period != 1 and request.period not in _YEARS:
            what = f"{request.period} is not a year, but {quoted(dated[0].id)} has {dated[0].period}"
            raise _fault(request, "period", f"{what}. Use years for all, or for none.")
        if request.until and request.until < first:
            raise _fault(request, "until", f"{request.until} is before the first year, {first}. Raise it.")
        if not dated and (request.until or 0) in _YEARS:
            what = f"{request.until} is a year, but no request has a year as its period"
            raise _fault(request, "until", f"{what}. Give the first year there.")
    if periods is None and requests:
        last = max(requests, key=lambda each: each.period)
        if (periods := last.period - first + 1) > limits.PERIODS:
            what = f"{last.period} makes {counted(periods, 'period')}, over the limit of {limits.PERIODS}"
            raise _fault(last, "period", f"{what}. Correct it, or give --periods.")
    return range(first, first + (periods or 1))


def _fault(request: Request, column: str, what: str) -> InputError:
    return InputError(f"request {quoted(request.id)}, {column}: {what}")


def _forecast(
    scenario: Scenario, rows: Sequence[Request], numbers: range, growth: float, rng: random.Random
) -> list[Request]:
    """For each period but the first, copies of the rows that the period before wanted.

    A copy stays for good. It is a forecast, so it is neither required nor in its original's diverse group.
    """
    taken = {each.id for each in scenario.requests} | {each.id for each in scenario.reserved}
    copies: list[Request] = []
    wanted = [[each for each in rows if _is_wanted(each, number)] for number in numbers[:-1]]
    totals = _copies_in_all([len(each) for each in wanted], growth)
    if len(rows) + totals[-1] > limits.REQUESTS:
        raise InputError(f"growth: this makes over {limits.REQUESTS:,} requests. Use less, or fewer periods.")
    originals, order = list[Request](), iter(list[Request]())
    for number, before, total in zip(numbers[1:], wanted, totals):
        if before and before != originals:
            originals, order = before, _in_rounds(before, rng)
        repeats = Counter[str]()
        for original in islice(order, total - len(copies)):
            name = original.id
            while name in taken:
                repeats[original.id] += 1
                name = f"{original.id}+{number}" + f".{repeats[original.id]}" * (repeats[original.id] > 1)
            taken.add(name)
            copies.append(replace(original, id=name, period=number, until=None, required=False, diverse=None))
    return copies


def _copies_in_all(rows_by_period: Sequence[int], growth: float) -> list[int]:
    """After each period. Fractions of a request carry over, so that slow growth still adds some."""
    totals = accumulate(rows_by_period, lambda copies, rows: copies + growth * (rows + copies), initial=0.0)
    return [math.floor(each + 0.5) for each in totals][1:]


def _in_rounds(requests: Sequence[Request], rng: random.Random) -> Iterator[Request]:
    """Each comes once before any comes twice, so that the mix of the traffic stays as it is."""
    while True:
        yield from rng.sample(requests, len(requests))
