"""A problem as a CP-SAT model. Every model has each option's carriers and each link's load.

Slots are then added in one of three ways: not at all where any widths can be placed, as one
optional interval for a contiguous plan, or else as a Boolean for each place a carrier can start.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from spectrum_planner.algorithms.exact.choices import Choice, Starts
from spectrum_planner.algorithms.exact.diversity import keep_disjoint
from spectrum_planner.algorithms.exact.live_channels import constrain_moves
from spectrum_planner.algorithms.exact.sharing import clashing_groups
from spectrum_planner.algorithms.exact.upgrades import Purchasing
from spectrum_planner.algorithms.greedy.occupancy import Run, Spectrum, runs
from spectrum_planner.algorithms.line.placement import place_widths
from spectrum_planner.algorithms.runtime.budget import Budget, loading
from spectrum_planner.problem.line.classes import places_any_widths
from spectrum_planner.problem.option import Allocation, Blocks, Option
from spectrum_planner.problem.problem import Problem

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpSolver, IntervalVar, IntVar, LinearExpr


MOST_TERMS = 5_000_000


def model_terms(problem: Problem) -> int:
    """Roughly how large the model would be."""
    by_slot = not problem.contiguous and not places_any_widths(problem)
    moves = sum(len(problem.options[request]) - 1 for request in problem.live)
    return 10 * moves * len(problem.live) + sum(
        (10 + len(option.links) * (len(first.links) if option.called_by else 1))
        * (problem.slots * (option.step + problem.guard) // 4 + 1 if by_slot else 1)
        for _, first in problem.every_option()
        for option in (first, *first.secondaries)
    )


class OutOfTime(Exception):
    pass


class _Holder(NamedTuple):
    """A lightpath, and how it holds the slots of each of its links: as one interval, or one by one."""

    choice: Choice
    interval: "IntervalVar | None" = None
    slots: Sequence[tuple[int, "IntVar"]] = ()


class ExactModel:
    """The variables and constraints of a problem. The caller sets the objective on `model`."""

    def __init__(
        self, problem: Problem, budget: Budget, edges: Sequence[int] | None = None, buys: bool = False
    ) -> None:
        """Build the model, or raise OutOfTime. With `edges`, a block must start and end at two of them.

        Unless it `buys`, all upgrades are free.
        """
        with loading():
            from ortools.sat.python import cp_model

        self._cp = cp_model
        self._problem, self._edges, self._budget = problem, edges, budget
        self.model = cp_model.CpModel()
        self.choices: list[Choice] = []
        self.splits: list[LinearExpr | int] = []
        self._starts: list[Starts | None] = []
        self._secondaries: list[list[tuple[Choice, Starts | None]]] = []  # Those of each choice.
        self._empty = Spectrum(problem)
        self._widths_only = places_any_widths(problem)
        self._on_link: dict[int, list[_Holder]] = defaultdict(list)
        self.purchasing = Purchasing(self.model, problem if buys else replace(problem, upgrades=()))
        for request in problem.active:
            self._add_request(request)
        keep_disjoint(self.model, problem, self.choices)
        for link, holders in self._on_link.items():
            dedicated = [each for each in holders if not each.choice.option.called_by]
            self._keep_apart(dedicated, link, problem.reserved[link])
            shared = [each for each in holders if each.choice.option.called_by]
            for group in clashing_groups([each.choice for each in shared]):
                self._keep_apart(
                    [*dedicated, *(shared[at] for at in group)], link, problem.never_shared[link]
                )
        placed = list(zip(self.choices, self._starts))
        self.moves = constrain_moves(self.model, problem, placed, self._check_time) if problem.live else []

    def value(self, divisor: int) -> "LinearExpr | int":
        """The total value in units of `divisor`, rounded up so that a bound on it stays a bound."""
        terms = []
        for _, option, used, carriers in self.choices:
            unit, cap = -(-option.unit // divisor), -(-option.cap // divisor)
            if option.cap == option.most // option.step * option.unit:
                terms.append(unit * carriers)
            else:
                terms.append(earned := self.model.new_int_var(0, cap, ""))
                self.model.add(earned <= unit * carriers)
                self.model.add(earned <= cap * used)
        return sum(terms)

    def widths(self) -> dict[int, "LinearExpr | int"]:
        """Each request's width in slots, as an expression in the model's variables."""
        widths: dict[int, LinearExpr | int] = defaultdict(int)
        for choice in self.choices:
            widths[choice.request] += choice.option.step * choice.carriers
        return widths

    def hint(self, allocation: Allocation) -> None:
        """Give the solver this plan to start from, in place of any earlier one."""
        self.model.clear_hints()
        for choice, start, secondaries in zip(self.choices, self._starts, self._secondaries):
            given = allocation.get(choice.request)
            given = given if given and choice.option.holds(given) else None
            self.model.add_hint(choice.used, bool(given))
            self._hint_blocks(choice, start, given.blocks if given else ())
            for at, secondary in enumerate(secondaries):
                self._hint_blocks(*secondary, given.secondaries[at].blocks if given else ())

    def _hint_blocks(self, choice: Choice, start: "Starts | None", blocks: Blocks) -> None:
        step = choice.option.step
        self.model.add_hint(choice.carriers, sum(slots for _, slots in blocks) // step)
        if isinstance(start, dict):
            taken = {slot for first, slots in blocks for slot in range(first, first + slots, step)}
            for slot, starts_here in start.items():
                self.model.add_hint(starts_here, slot in taken)
        elif start is not None and blocks:
            self.model.add_hint(start, blocks[0][0])

    def allocation(self, solver: "CpSolver") -> Allocation:
        """Read the plan out of a solver that has found a solution."""
        chosen = [
            each for each in zip(self.choices, self._starts, self._secondaries) if solver.value(each[0].used)
        ]
        if self._widths_only:
            return place_widths(
                self._problem, {each.request: solver.value(each.carriers) for each, *_ in chosen}
            )
        return {
            each.request: each.option.placed(
                _blocks(solver, each, start), *(_blocks(solver, *secondary) for secondary in secondaries)
            )
            for each, start, secondaries in chosen
        }

    def _check_time(self) -> None:
        if self._budget.over:
            raise OutOfTime

    def _keep_apart(self, holders: Sequence[_Holder], link: int, reserved: int) -> None:
        """No two of these lightpaths on a link overlap, and none takes these slots or dark ones."""
        self._check_time()
        model, guard = self.model, self._problem.guard
        loads = (choice.option.step * choice.carriers + guard * choice.used for choice, *_ in holders)
        dark = [
            (run, is_dark) for slots, is_dark in self.purchasing.dark[link] for run in runs(slots & ~reserved)
        ]
        unlit = sum(slots * is_dark for (_, slots), is_dark in dark)
        model.add(sum(loads) + unlit <= self._problem.band - reserved.bit_count())
        if intervals := [each.interval for each in holders if each.interval is not None]:
            intervals += [
                model.new_optional_fixed_size_interval_var(*run, is_dark, "") for run, is_dark in dark
            ]
            model.add_no_overlap([*self._fixed_intervals(reserved), *intervals])
        on_slot = defaultdict(list)
        for holder in holders:
            for slot, holds in holder.slots:
                on_slot[slot].append(holds)
        for (first, slots), is_dark in dark:
            for slot in on_slot.keys() & range(first, first + slots):
                on_slot[slot].append(is_dark)
        for rivals in on_slot.values():
            model.add_at_most_one(rivals)

    def _fixed_intervals(self, slots: int) -> list["IntervalVar"]:
        return [self.model.new_fixed_size_interval_var(*run, "") for run in runs(slots)]

    def _add_request(self, request: int) -> None:
        model, uses = self.model, []
        for option in self._problem.options[request]:
            self._check_time()
            uses.append(used := model.new_bool_var(""))
            (choice, start), *secondaries = (
                self._add_lightpath(request, each, used) for each in (option, *option.sized_secondaries())
            )
            if option.secondaries and not option.secondaries[0].least:
                model.add(secondaries[0][0].carriers == choice.carriers)
            self.choices.append(choice)
            self._starts.append(start)
            self._secondaries.append(secondaries)
        (model.add_exactly_one if request in self._problem.required else model.add_at_most_one)(uses)

    def _add_lightpath(self, request: int, option: Option, used: "IntVar") -> tuple[Choice, "Starts | None"]:
        choice = Choice(request, option, used, self.model.new_int_var(0, option.most // option.step, ""))
        self.model.add(choice.carriers >= option.least // option.step * used)
        self.model.add(choice.carriers <= option.most // option.step * used)
        add_slots = self._add_interval if self._problem.contiguous else self._add_carriers
        starts, holder = (None, _Holder(choice)) if self._widths_only else add_slots(choice)
        for link in option.links:
            self._on_link[link].append(holder)
        return choice, starts

    def _add_interval(self, choice: Choice) -> tuple[Starts, _Holder]:
        model, problem, option = self.model, self._problem, choice.option
        if self._edges:
            first, end = (
                model.new_int_var_from_domain(self._cp.Domain.from_values(self._edges), "") for _ in "ab"
            )
        else:
            first = model.new_int_var(0, problem.slots - option.least, "")
            end = model.new_int_var(option.least, problem.slots, "")
        carriers = model.new_int_var(option.least // option.step, option.most // option.step, "")
        model.add(carriers == choice.carriers).only_enforce_if(choice.used)
        size = option.step * carriers + problem.guard
        interval = model.new_optional_interval_var(first, size, end + problem.guard, choice.used, "")
        if option.off_grid:
            starts = [slot for slot in range(problem.slots) if not option.off_grid >> slot & 1]
            on_grid = self._cp.Domain.from_values(starts)
            model.add_linear_expression_in_domain(first, on_grid).only_enforce_if(choice.used)
        if closed := self._empty.closed_to(option) if option.called_by else option.closed:
            model.add_no_overlap([interval, *self._fixed_intervals(closed)])
        return first, _Holder(choice, interval)

    def _add_carriers(self, choice: Choice) -> tuple[Starts, _Holder]:
        model, problem, step = self.model, self._problem, choice.option.step
        free = self._empty.holes(choice.option._replace(step=1))
        starts = {
            slot: model.new_bool_var("")
            for first, size in free
            for slot in range(first, first + size - step + 1)
            if not choice.option.off_grid >> slot & 1
        }
        model.add(sum(starts.values()) == choice.carriers)
        holds = [(slot, step, starts_here) for slot, starts_here in starts.items()]
        # A carrier that no other follows at once ends a block, and takes the guard above it.
        last = {slot: model.new_bool_var("") for slot in starts}
        for slot, ends_block in last.items():
            model.add(ends_block >= starts[slot] - starts.get(slot + step, 0))
            holds.append((slot + step, problem.guard, ends_block))
        model.add(sum(last.values()) >= choice.used)
        self.splits.append(sum(last.values()) - choice.used)
        if problem.max_blocks:
            model.add(sum(last.values()) <= problem.max_blocks)
        slots = [(slot, holder) for first, size, holder in holds for slot in range(first, first + size)]
        return starts, _Holder(choice, slots=slots)


def _blocks(solver: "CpSolver", choice: Choice, start: "Starts | None") -> tuple[Run, ...]:
    assert start is not None, "a model of widths alone has no blocks"
    step = choice.option.step
    if not isinstance(start, dict):
        return ((solver.value(start), step * solver.value(choice.carriers)),)
    return tuple(
        runs(sum(((1 << step) - 1) << slot for slot, starts in start.items() if solver.value(starts)))
    )
