"""Work an assignment's figures out afresh from its route and blocks, which may have come from elsewhere."""

from dataclasses import replace

from spectrum_planner.model.places import WORKING, LitPath, end_to_end
from spectrum_planner.model.plan import Assignment, Plan
from spectrum_planner.model.rows import Request
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.verify.case import Case
from spectrum_planner.verify.rules.chains import legs_of
from spectrum_planner.verify.rules.profit import carried_gbps, earned
from spectrum_planner.verify.rules.signal import received


def with_clients_restated(scenario: Scenario, plan: Plan) -> Plan:
    """The plan with each client's way, rate and profit worked out from the trunks that it names."""
    case = Case(scenario, plan)

    def of_client(given: Assignment) -> Assignment:
        route, links = end_to_end([leg.path(WORKING) for leg in legs_of(case, given)])
        request, numbers = case.requests[given.id], scenario.network.link_number
        known = [numbers[name] for name in links if name in numbers]
        km, ms = scenario.network.km_along(known), scenario.network.ms_along(known)
        profit = earned(scenario, request, given)
        return replace(given, route=route, links=links, km=km, ms=ms, gbps=request.max_gbps, profit=profit)

    assignments = (
        of_client(given) if given.trunks and not given.blocks and given.id in case.requests else given
        for given in plan.assignments
    )
    return replace(plan, assignments=tuple(assignments))


def restated(scenario: Scenario, request: Request, given: Assignment, with_km: bool = True) -> Assignment:
    network, numbers = scenario.network, scenario.network.link_number

    def km(links: tuple[str, ...]) -> float | None:
        return network.km_along([numbers[name] for name in links if name in numbers]) if with_km else None

    def ms(links: tuple[str, ...]) -> float | None:
        return network.ms_along([numbers[name] for name in links if name in numbers])

    def measured(path: LitPath) -> LitPath:
        signal = received(scenario, path)
        return replace(
            path,
            km=km(path.links),
            ms=ms(path.links),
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
        ms=ms(given.links),
        gsnr_db=paths[0].gsnr_db,
        margin_db=paths[0].margin_db,
        lightpaths=paths if given.lightpaths else (),
    )
