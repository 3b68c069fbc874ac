"""Export a plan, run the real GNPy on it, and name each service that it blocks or changes."""

import json
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from spectrum_planner.errors import InputError
from spectrum_planner.formats.gnpy.entry import Entry, objects_with
from spectrum_planner.formats.gnpy.exporter import export_gnpy
from spectrum_planner.formats.gnpy.measuring import Gnpy
from spectrum_planner.formats.gnpy.program import find_program, run
from spectrum_planner.formats.gnpy.sources import EQUIPMENT_REMEDY, Sources
from spectrum_planner.model.documents import Document
from spectrum_planner.model.plan import Plan
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import listed, quoted

_SECONDS_A_SERVICE = 2  # GNPy is silent while it works, so its timeout grows with the services.


class Answer(NamedTuple):
    blocked: str | None
    uids: list[str]
    channels: set[tuple[int, int]]
    mode: str | None
    gsnr_db: float | None  # Of the worst channel, in 0.1 nm.


def judged(
    scenario: Scenario,
    plan: Plan,
    program: str,
    network: Path,
    equipment: Sequence[Path],
    sim_params: Path | None,
    timeout: float,
) -> list[str]:
    """The faults that GNPy finds. With no `equipment`, the files of the import are used."""
    found, imported = find_program(program), scenario.gnpy.get("equipment", ())
    assert found is not None
    if not equipment and isinstance(imported, list):
        places = [(Path(str(each)), network.with_name(Path(str(each)).name)) for each in imported]
        equipment = [next((path for path in each if path.is_file()), each[0]) for each in places]
    return _faults(scenario, plan, Sources(network, None, equipment, sim_params), Gnpy(found, timeout))


def _faults(scenario: Scenario, plan: Plan, sources: Sources, gnpy: Gnpy) -> list[str]:
    services = export_gnpy(scenario, plan)["path-request"]
    answers = answers_to(services, sources, gnpy) if services else {}
    ours = {each["request-id"]: each for each in services}
    faults = []
    for names, answer in answers.items():
        # GNPy merges like services under an id such as "7 | 6".
        merged = [
            ours.pop(name) for name in ([names] if names in ours else names.split(" | ")) if name in ours
        ]
        who = f"service{'s' * (len(merged) > 1)} {listed(each['request-id'] for each in merged)}"
        faults += [f"{who}: {fault}" for fault in _differences(merged, answer)] if merged else []
    return [*faults, *(f"service {quoted(name)}: GNPy gives no answer for it" for name in ours)]


def _differences(services: list[Document], answer: Answer) -> Iterator[str]:
    if answer.blocked:
        gsnr = "" if answer.gsnr_db is None else f", at a GSNR of {answer.gsnr_db:.2f} dB"
        yield f"GNPy blocks it as {answer.blocked}{gsnr}"
        return
    asked = [each["path-constraints"]["te-bandwidth"] for each in services]
    channels = {(slot["N"], slot["M"]) for each in asked for slot in each["effective-freq-slot"]}
    if channels != answer.channels:
        yield f"GNPy changes its (N, M) from {sorted(channels)} to {sorted(answer.channels)}"
    hops = services[0].get("explicit-route-objects", {}).get("route-object-include-exclude", ())
    passed = iter(answer.uids)
    if missed := next((uid for hop in hops if (uid := hop["num-unnum-hop"]["node-id"]) not in passed), None):
        yield f"GNPy changes its route, which no longer passes {quoted(missed)}"
    if asked[0].get("trx_mode") not in (None, answer.mode):
        yield f"GNPy changes its mode from {quoted(asked[0]['trx_mode'])} to {quoted(answer.mode)}"


def answers_to(services: list[Document], sources: Sources, gnpy: Gnpy) -> dict[str, Answer]:
    """GNPy's answer to these services, by the id that it gives each."""
    if not sources.equip_from_beside():
        raise InputError(f"{sources.files[0]}: GNPy needs the equipment library. {EQUIPMENT_REMEDY}")
    with tempfile.TemporaryDirectory() as name:
        staged = sources.stage(Path(name))
        asked = Path(name, "services.json")
        answered = Path(name, "answer.json")
        asked.write_text(json.dumps({"path-request": services}), encoding="ascii")
        command = [
            str(gnpy.program),
            staged.network,
            str(asked),
            "-o",
            str(answered),
            "-e",
            staged.equipment[0],
        ]
        more = {"--extra-equipment": staged.equipment[1:], "--extra-config": staged.configs}
        more["--sim-params"] = [staged.sim_params] if staged.sim_params else []
        command += [word for flag, paths in more.items() if paths for word in (flag, *paths)]
        (finished,) = run([command], gnpy.timeout * max(1, len(services) * _SECONDS_A_SERVICE / 120))
        # The exit code does not tell: GNPy 3.0.1 writes its answer, and then fails if a link has no free slot.
        try:
            _, found = next(
                objects_with(json.loads(answered.read_text(encoding="utf-8")), ("response",), "GNPy's answer")
            )
        except (OSError, ValueError, StopIteration):
            raise InputError(
                f"GNPy failed on {sources.files[0]}: {finished.reason}",
                "Check that the network and the equipment are those that the scenario was imported from.",
            ) from None
    return {each.text("response-id"): _answer(each) for each in found.rows("response")}


def _answer(response: Entry) -> Answer:
    failure = response.part("no-path")
    found = (failure if failure.fields else response).part("path-properties")
    steps = [each.part("path-route-object") for each in found.rows("path-route-objects")]
    metrics = {each.word("metric-type"): each for each in found.rows("path-metric")}
    lowest = metrics.get("lowest_SNR-0.1nm")
    return Answer(
        failure.word("no-path") if failure.fields else None,
        [step.part("num-unnum-hop").text("node-id") for step in steps if step.has("num-unnum-hop")],
        {
            (hop.whole("N"), hop.whole("M"))
            for step in steps
            for hop in step.rows("label-hop")
            if hop.has("N")
        },
        next(
            (
                step.part("transponder").fields.get("transponder-mode")
                for step in steps
                if step.has("transponder")
            ),
            None,
        ),
        lowest.number("accumulative-value") if lowest and lowest.has("accumulative-value") else None,
    )
