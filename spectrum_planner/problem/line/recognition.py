"""Recognise routes that fall apart into lines, and number the links so that each route is a range."""

from dataclasses import replace
from itertools import pairwise

from spectrum_planner.problem.option import Option
from spectrum_planner.problem.problem import Problem


def as_lines(problem: Problem) -> Problem:
    """The same problem, with its lines laid end to end if it has that shape."""
    if (
        problem.is_line
        or problem.free_routing
        or problem.is_coupled
        or problem.upgrades
        or (order := _link_order(problem)) is None
    ):
        return problem
    position = {link: at for at, link in enumerate(order)}

    def renumber(_: int, option: Option) -> Option:
        start = min(position[option.links[0]], position[option.links[-1]])
        return option._replace(links=range(start, start + len(option.links)))

    return replace(
        problem.mapped(renumber),
        link_numbers=[problem.link_numbers[link] for link in order],
        reserved=[problem.reserved[link] for link in order],
    )


def _link_order(problem: Problem) -> list[int] | None:
    """An order of the links in which every route is a consecutive run, or None if there is none.

    Links that follow each other on some route must be neighbours, so each can have only two.
    """
    beside: list[set[int]] = [set() for _ in range(problem.link_count)]
    for _, option in problem.every_option():
        for one, other in pairwise(option.links):
            beside[one].add(other)
            beside[other].add(one)
            if len(beside[one]) > 2 or len(beside[other]) > 2:
                return None
    order: dict[int, None] = {}
    for end in range(problem.link_count):
        onward = [end] if len(beside[end]) < 2 and end not in order else []
        while onward:
            order[onward[0]] = None
            onward = [link for link in beside[onward[0]] if link not in order]
    return list(order) if len(order) == problem.link_count else None
