"""The ruin for coupled lightpaths: make room for a request on all its routes at once."""

from spectrum_planner.algorithms.runtime.compiling import only_with, signed
from spectrum_planner.algorithms.runtime.random_numbers import below
from spectrum_planner.algorithms.search.bookkeeping import route
from spectrum_planner.algorithms.search.features.coupling import room_on
from spectrum_planner.algorithms.search.features.live_channels import is_removable
from spectrum_planner.algorithms.search.moves.windows import clear_window, pick_window, remove_and_queue
from spectrum_planner.algorithms.search.state import OPTION, SearchData, SearchState


@only_with("coupled")
def clear_coupled(data: SearchData, state: SearchState, option: int) -> None:
    """Remove some requests that this one must avoid, and clear a window for each secondary that has no room."""
    request, secondary, conflicts = data.options[option].request, data.options[option].next, data.conflicts
    for at in range(conflicts.first_conflict[request], conflicts.first_conflict[request + 1]):
        other = signed(conflicts.disjoint_from[at].request)
        if below(state.random, 2) and is_removable(data, state, other):
            remove_and_queue(data, state, other)
    while secondary >= 0 and state.plan[request, OPTION] < 0:
        record, links = data.options[secondary], route(data, secondary)
        room = room_on(data, state, signed(secondary))
        if room < (record.most if below(state.random, 2) else record.least):
            width = min(data.band, record.most + data.guard)
            clear_window(data, state, links, pick_window(data, state, links, width), width)
        secondary = record.next
