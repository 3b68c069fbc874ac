"""A request's route in the terminal: a strip of letters for the spectrum of each link, one letter a slot."""

from collections.abc import Iterator, Sequence

from spectrum_planner.findings.explanation import Explanation, Held, held_on, in_the_way
from spectrum_planner.findings.naming import link_name
from spectrum_planner.model.places import LitPath
from spectrum_planner.model.plan import Plan
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.words import listed, shorten

_FREE, _IN_USE, _RESERVED, _IN_THE_WAY, _ITS_OWN, _WANTED, _DARK, _NO_BAND = ".#=Xo^~ "
_KEY = {
    _FREE: "free",
    _IN_USE: "in use",
    _RESERVED: "reserved",
    _DARK: "dark",
    _IN_THE_WAY: "in the way",
    _ITS_OWN: "its own",
    _WANTED: "needed",
}
_MOST_SLOTS, _MOST_LINKS, _NAME_LETTERS = 48, 12, 28


def route_strips(
    scenario: Scenario, plan: Plan, found: Explanation
) -> tuple[list[tuple[str, str, str]], str]:
    """The rows of a table with the slots around each of the explanation's lightpaths, and the key to its letters."""
    held = held_on(scenario, plan, {name for path in found.lightpaths for name in path.links}, found.id)
    rows = [row for path in found.lightpaths for row in (("", "", ""), *_rows(scenario, found, path, held))]
    shown = {letter for _, strip, _ in rows for letter in strip}
    return rows, "   ".join(f"{letter} {meaning}" for letter, meaning in _KEY.items() if letter in shown)


def _rows(
    scenario: Scenario, found: Explanation, path: LitPath, held: dict[str, list[Held]]
) -> Iterator[tuple[str, str, str]]:
    """Each is a name, a strip and a remark."""
    window = _window(scenario, path)
    met = {name: in_the_way(held[name], path, found.id, scenario.guard_slots) for name in path.links}
    shown = set(sorted(path.links, key=lambda name: not met[name])[:_MOST_LINKS])
    yield f"{path.role}, slot" if len(found.lightpaths) > 1 else "slot", _scale(window), ""
    for name in (name for name in path.links if name in shown):
        strip = _strip(scenario, name, window, held[name], met[name], found.id)
        who = listed(dict.fromkeys(each.id for each in met[name] if each.id), 3)
        yield shorten(link_name(scenario.network, name), _NAME_LETTERS), strip, who
    if len(shown) < len(path.links):
        yield f"and {len(path.links) - len(shown):,} more links", "", ""
    if found.reason:
        wanted = {slot for block in path.blocks for slot in range(block.first_slot, block.end)}
        yield "", "".join(_WANTED if slot in wanted else " " for slot in window), ""


def _window(scenario: Scenario, path: LitPath) -> range:
    low, high = min(block.first_slot for block in path.blocks), max(block.end for block in path.blocks)
    first = max(0, min(low - max(4, (_MOST_SLOTS - (high - low)) // 2), scenario.slots - _MOST_SLOTS))
    return range(first, min(scenario.slots, first + _MOST_SLOTS))


def _scale(window: range) -> str:
    """Each number begins above its slot."""
    every, scale = 4 if len(window) <= 16 else 8, ""
    for slot in (slot for slot in window if slot % every == 0):
        scale = f"{scale:{slot - window.start}}{slot}"
    return scale


def _strip(
    scenario: Scenario, link: str, window: range, held: Sequence[Held], met: Sequence[Held], request: str
) -> str:
    bands = scenario.slots_of(scenario.links[scenario.network.link_number[link]].bands)
    letters = {slot: _FREE if any(slot in band for band in bands) else _NO_BAND for slot in window}
    for each in held:
        letter = _RESERVED if each.is_reserved else _ITS_OWN if each.id == request else _IN_USE
        letter = _DARK if each.is_dark else letter
        slots = range(max(window.start, each.first_slot), min(window.stop, each.first_slot + each.slots))
        letters |= dict.fromkeys(slots, _IN_THE_WAY if each in met else letter)
    return "".join(letters.values())
