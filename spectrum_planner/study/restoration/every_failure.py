"""Restore every failure of a plan, each as a job for the runners."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from fractions import Fraction

from spectrum_planner.errors import InputError
from spectrum_planner.findings.failures import SITE, Failure, failed_links
from spectrum_planner.findings.findings import Findings
from spectrum_planner.findings.restoration import ENDS_THERE, Fate, Recoveries, Recovery, Restoration, size
from spectrum_planner.model.decimals import as_fraction, as_number
from spectrum_planner.model.plan import NO_DISJOINT_ROUTE, NO_ROUTE, Assignment
from spectrum_planner.planning.options import Options
from spectrum_planner.routing.allowed import on_candidates
from spectrum_planner.study.restoration.scenarios import FailureScenarios, Outage
from spectrum_planner.study.restoration.solving import Job, Solved, solve_failure
from spectrum_planner.study.restoration.trunks import TrunkScenarios
from spectrum_planner.study.runners import run_all
from spectrum_planner.verify.restoration import restoration_faults

_INTERRUPTED, _NO_SCHEDULER = "the run was interrupted", "the scheduler was lost"


def restore(
    findings: Findings,
    options: Options,
    scheduler: str | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
    failures: Sequence[Failure] | None = None,
) -> Recoveries:
    """Restore these `failures`, or all. `progress` is told the failures done and in all. Ctrl-C keeps what is done."""
    failures, stopped = findings.failures if failures is None else failures, ""
    if groomed := TrunkScenarios(findings) if findings.trunks else None:
        of_carriers = {(each.kind, each.name): each for each in findings.carriers.failures}
        study = _Study(findings.carriers, groomed, [of_carriers[each.kind, each.name] for each in failures])
    else:
        study = _Study(findings, FailureScenarios(findings), failures)
    try:
        progress(*study.counts())
        jobs = study.jobs(replace(options, is_brief=True))
        with closing(run_all(solve_failure, jobs, scheduler, workers)) as results:
            for name, result in results:
                study.record(name, result)
                progress(*study.counts())
    except KeyboardInterrupt:
        stopped = _INTERRUPTED
    except InputError:
        if not study.has_results:
            raise
        stopped = _NO_SCHEDULER
    return Recoveries(
        [groomed.of_clients(each) if groomed else each for each in study.recoveries(stopped)],
        study.carries_most,
        on_candidates(findings.scenario),
        stopped == _INTERRUPTED,
    )


class _Study:
    def __init__(self, findings: Findings, scenarios: FailureScenarios, failures: Sequence[Failure]) -> None:
        self._findings, self._scenarios = findings, scenarios
        self.carries_most = self._scenarios.carries_most
        links = failed_links(findings.scenario)
        self._outages = [
            (each, Outage(links.get((each.kind, each.name), frozenset()), self._to_reroute(each)))
            for each in failures
        ]
        distinct = dict.fromkeys(outage for _, outage in self._outages if outage.lost)
        self._by_job = {str(number): outage for number, outage in enumerate(distinct)}
        self._done: dict[Outage, Restoration | str] = {}

    def jobs(self, options: Options) -> dict[str, Job]:
        return {name: Job(self._scenarios.scenario(outage), options) for name, outage in self._by_job.items()}

    def counts(self) -> tuple[int, int]:
        return sum(not each.lost or each in self._done for _, each in self._outages), len(self._outages)

    def record(self, name: str, result: Solved | str) -> None:
        outage = self._by_job[name]
        self._done[outage] = result if isinstance(result, str) else self._verified(outage, result)

    @property
    def has_results(self) -> bool:
        return bool(self._done)

    def recoveries(self, stopped: str) -> list[Recovery]:
        """`stopped` says why some failures are not done."""
        return [self._recovery(*each, stopped) for each in self._outages]

    def _to_reroute(self, failure: Failure) -> tuple[str, ...]:
        """Empty if every lost request ends at the failed site. Otherwise all, so that all their slots are free."""
        return tuple(failure.lost) if len(failure.lost) > failure.ending else ()

    def _verified(self, outage: Outage, solved: Solved) -> Restoration:
        """The planner has verified the failure's scenario. Here its answer is held against the whole plan."""
        scenario, plan = self._findings.scenario, self._findings.plan
        failed = {scenario.links[link].id for link in outage.links}
        if faults := restoration_faults(scenario, plan, failed, solved.plan.assignments):
            raise RuntimeError(
                f"Spectrum Planner made an invalid restoration. Please report this. {faults[:5]}"
            )
        fates, profit = [], Fraction(0)
        for given in solved.plan.assignments:
            _, before = self._scenarios.served[given.id]
            part = as_fraction(size(given)) / as_fraction(size(before))
            profit += (earned := part * self._scenarios.earns(given.id))
            priced = replace(given, profit=as_number(earned))
            if given.reason == NO_ROUTE and self._scenarios.is_barred_by_groups(given.id, outage):
                priced = replace(priced, reason=NO_DISJOINT_ROUTE)
            fates.append(Fate(before, priced, solved.blocked_by.get(given.id, ())))
        bound = as_fraction(solved.plan.bound) / self._scenarios.scale(outage)
        # Where the bound is on what is carried, it limits the profit too: no Gb/s or slot then earns over 1.
        most = min(bound, sum(map(self._scenarios.earns, outage.lost), Fraction(0)))
        carried = as_number(bound) if self.carries_most else None
        return Restoration(tuple(fates), as_number(profit), as_number(most), solved.plan.optimal, carried)

    def _recovery(self, failure: Failure, outage: Outage, stopped: str) -> Recovery:
        nothing = Restoration(carried_bound=0 if self.carries_most else None)
        found = self._done.get(outage, stopped) if outage.lost else nothing
        if isinstance(found, str):
            return Recovery(failure, None, found)
        fates = {fate.before.id: fate for fate in found.fates}
        for name in failure.lost:
            request, before = self._scenarios.served[name]
            if failure.kind == SITE and failure.name in (request.source, request.target):
                fates[name] = Fate(before, Assignment(id=name, reason=ENDS_THERE))
        return Recovery(failure, found._replace(fates=tuple(fates[name] for name in failure.lost)))
