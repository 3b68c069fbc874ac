"""The rules that each request is held to by itself."""

from collections.abc import Callable, Iterable, Iterator

from spectrum_planner.verify.case import Served
from spectrum_planner.verify.rules.bands import band_faults
from spectrum_planner.verify.rules.contiguity import contiguity_faults
from spectrum_planner.verify.rules.detour import detour_faults
from spectrum_planner.verify.rules.grid import grid_faults
from spectrum_planner.verify.rules.laser import laser_faults
from spectrum_planner.verify.rules.profit import profit_faults
from spectrum_planner.verify.rules.required import required_faults
from spectrum_planner.verify.rules.route import route_faults
from spectrum_planner.verify.rules.route_limits import route_limit_faults
from spectrum_planner.verify.rules.signal import signal_faults
from spectrum_planner.verify.rules.transceiver import transceiver_faults
from spectrum_planner.verify.rules.width import width_faults

RequestRule = Callable[[Served], Iterable[str]]

_FOR_EVERY_REQUEST: tuple[RequestRule, ...] = (profit_faults, required_faults)
_FOR_THOSE_WITH_BLOCKS: tuple[RequestRule, ...] = (
    *_FOR_EVERY_REQUEST,
    contiguity_faults,
    route_faults,
    route_limit_faults,
    detour_faults,
    transceiver_faults,
    width_faults,
    grid_faults,
    band_faults,
    laser_faults,
    signal_faults,
)


def faults_of(served: Served) -> Iterator[str]:
    for rule in _FOR_THOSE_WITH_BLOCKS if served.given.blocks else _FOR_EVERY_REQUEST:
        yield from rule(served)
