"""Work an assignment's figures out afresh from its route and blocks, which may have come from elsewhere."""

from dataclasses import replace

from spectrum_planner.model.places import LitPath
from spectrum_planner.model.plan import Assignment
from spectrum_planner.model.rows import Request
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.rules.profit import carried_gbps, earned
from spectrum_planner.verify.rules.signal import received


def restated(scenario: Scenario, request: Request, given: Assignment, with_km: bool = True) -> Assignment:
    network, numbers = scenario.network, scenario.network.link_number

    def km(links: tuple[str, ...]) -> float | None:
        return network.km_along([numbers[name] for name in links if name in numbers]) if with_km else None

    def measured(path: LitPath) -> LitPath:
        signal = received(scenario, path)
        return replace(
            path,
            km=km(path.links),
            gsnr_db=round(signal.gsnr_db, 2) if signal else None,
            margin_db=round(signal.margin_db, 2) if signal and signal.margin_db is not None else None,
        )

    paths = tuple(map(measured, given.paths))
    return replace(
        given,
        slots=sum(block.slots for block in given.blocks),
        profit=earned(scenario, request, given),
        gbps=carried_gbps(scenario, request, given) if request.max_gbps else None,
        km=km(given.links),
        gsnr_db=paths[0].gsnr_db,
        margin_db=paths[0].margin_db,
        lightpaths=paths if given.lightpaths else (),
    )
