"""The variables that stand for one option."""

from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from spectrum_planner.problem.option import Option

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import IntVar

# The first slot of its one block, or for each slot whether one of its carriers starts there.
Starts: TypeAlias = "IntVar | dict[int, IntVar]"


class Choice(NamedTuple):
    """Whether the request uses this option, and with how many carriers."""

    request: int
    option: Option
    used: "IntVar"
    carriers: "IntVar"
