"""Verified spectrum plans for flex-grid optical networks.

Only the names listed here are public, and they are kept from release to release. Each is imported
when first used, so that the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from spectrum_planner.version import __version__ as __version__

if TYPE_CHECKING:
    from spectrum_planner.errors import InputError as InputError
    from spectrum_planner.errors import InputWarning as InputWarning
    from spectrum_planner.errors import RequiredNotServed as RequiredNotServed
    from spectrum_planner.formats.plan_file import load_plan as load_plan
    from spectrum_planner.formats.save import save as save
    from spectrum_planner.formats.scenario_file import load as load
    from spectrum_planner.model.plan import Plan as Plan
    from spectrum_planner.model.rows import Link as Link
    from spectrum_planner.model.rows import Mode as Mode
    from spectrum_planner.model.rows import Request as Request
    from spectrum_planner.model.rows import Reserved as Reserved
    from spectrum_planner.report.drawing import draw as draw
    from spectrum_planner.scenario.scenario import Scenario as Scenario
    from spectrum_planner.solving import solve as solve
    from spectrum_planner.study.explain.explainer import explain as explain
    from spectrum_planner.study.sweep import sweep as sweep
    from spectrum_planner.verify.checker import check as check

_HOMES = {
    "InputError": "errors",
    "InputWarning": "errors",
    "Link": "model.rows",
    "Mode": "model.rows",
    "Plan": "model.plan",
    "Request": "model.rows",
    "RequiredNotServed": "errors",
    "Reserved": "model.rows",
    "Scenario": "scenario.scenario",
    "check": "verify.checker",
    "draw": "report.drawing",
    "explain": "study.explain.explainer",
    "load": "formats.scenario_file",
    "load_plan": "formats.plan_file",
    "save": "formats.save",
    "solve": "solving",
    "sweep": "study.sweep",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
