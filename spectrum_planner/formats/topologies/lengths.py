"""The length of each edge: the file's own, else the great circle, else an estimate."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import median

from spectrum_planner.errors import InputError
from spectrum_planner.formats.topologies.coordinates import Position, centre, great_circle_km
from spectrum_planner.formats.topologies.graph import Edge, is_missing, number
from spectrum_planner.tables.values import cells
from spectrum_planner.words import amount, counted, listed, quoted, suggestion

_UNITS = {
    "km": "km|kilomet(?:er|re)s?",
    "m": "m|met(?:er|re)s?",
    "mi": "mi|miles?",
}
_KM_PER_UNIT = {"km": 1, "m": 0.001, "mi": 1.609344}
_UNIT = "|".join(_UNITS.values())
_LENGTH_KEY = re.compile(
    rf"(?:link|fiber|fibre|span)?(?:length|distance|dist|len)(?:in)?(?P<unit>{_UNIT})?|(?P<bare>km|miles)"
)
_UNIT_KEY = re.compile("(?:length|distance)?units?")
# No fibre is longer than the equator, or a hundred times as long as the straight way.
_LONGEST_KM, _MOST_DETOUR = 40_075, 100


def edge_lengths(
    edges: Sequence[Edge],
    positions: Mapping[str, Position],
    fibre_factor: float,
    key: str | None,
    unit: str | None,
    notes: list[str],
) -> list[float | None]:
    """The km of each edge. Either all have one or none has. `key` and `unit` overrule the guesses."""
    straight = [_straight_km(edge, positions) for edge in edges]
    own = _own_lengths(edges, straight, key, unit, notes)
    lengths = [
        km if km is not None or line is None else line * fibre_factor for km, line in zip(own, straight)
    ]
    if measured := own.count(None) - lengths.count(None):
        notes.append(
            f"For {counted(measured, 'edge')}, the length is the great circle times {fibre_factor:g} (--fibre-factor)."
        )
    elif fibre_factor != 1:
        notes.append("--fibre-factor is not used, since no length comes from coordinates.")
    if known := [km for km in lengths if km is not None]:
        usual = median([km for km in known if km] or [0])
        return [*_with_gaps_filled(edges, lengths, positions, fibre_factor, usual, notes)]
    return lengths


def _straight_km(edge: Edge, positions: Mapping[str, Position]) -> float | None:
    if edge.source in positions and edge.target in positions:
        return great_circle_km(positions[edge.source], positions[edge.target])
    return None


def _own_lengths(
    edges: Sequence[Edge],
    straight: Sequence[float | None],
    key: str | None,
    unit: str | None,
    notes: list[str],
) -> list[float | None]:
    present = list(
        dict.fromkeys(k for edge in edges for k, v in edge.attributes.items() if not is_missing(v))
    )
    if key and key not in present:
        raise InputError(f"--length-key: no edge has {quoted(key)}. {suggestion(key, present)}")
    keys = (
        [key] if key else sorted(filter(_match_length_key, present), key=lambda each: not _unit_of_key(each))
    )
    stated = [_stated(edge, keys) for edge in edges]
    used = {"id", "key", *(each[0] for each in stated if each)}
    if unused := [each for each in present if each not in used and not _UNIT_KEY.fullmatch(_letters(each))]:
        remedy = " If one is the length, name it with --length-key." * (not keys)
        notes.append(f"Not used: the edges' {listed(unused, 8)}.{remedy}")
    if not any(each and each[1] for each in stated):
        notes += ["The file's lengths are all 0, and are not used."] * any(stated)
        return [None] * len(edges)
    if unit is None and (bare := [(each, km) for each, km in zip(stated, straight) if each and not each[2]]):
        detours = [length / km for (_, length, _), km in bare if km and length]
        too_long = max(length for (_, length, _), _ in bare) > _LONGEST_KM
        unit = "m" if (median(detours) > _MOST_DETOUR if detours else too_long) else "km"
        notes.append(
            f"The edges' {quoted(bare[0][0][0])} is taken for their length in {unit}. If not, add --length-unit."
        )
    return [each[1] * _KM_PER_UNIT[each[2] or unit or "km"] if each else None for each in stated]


def _stated(edge: Edge, keys: Sequence[str]) -> tuple[str, float, str | None] | None:
    """The key, figure and unit of an edge's length. The unit may be in the value, in the key, or beside them."""
    key = next((key for key in keys if not is_missing(edge.attributes.get(key))), None)
    if key is None:
        return None
    value, unit = edge.attributes[key], _unit_of_key(key)
    if isinstance(value, str) and (typed := re.fullmatch(rf"(?i)(.*\d)\s*({_UNIT})", value.strip())):
        value, unit = typed[1], _unit_named(typed[2])
    for name, word in edge.attributes.items():
        if not unit and _UNIT_KEY.fullmatch(_letters(name)):
            unit = _unit_named(str(word))
    return key, number(value, edge.where, key, cells.decimal(0)), unit


def _letters(key: str) -> str:
    return re.sub("[^a-z]", "", key.lower())


def _match_length_key(key: str) -> re.Match[str] | None:
    return _LENGTH_KEY.fullmatch(_letters(key))


def _unit_of_key(key: str) -> str | None:
    found = _match_length_key(key)
    return _unit_named(found["unit"] or found["bare"] or "") if found else None


def _unit_named(word: str) -> str | None:
    return next((unit for unit, spelt in _UNITS.items() if re.fullmatch(spelt, word.strip().lower())), None)


def _with_gaps_filled(
    edges: Sequence[Edge],
    lengths: Sequence[float | None],
    positions: Mapping[str, Position],
    fibre_factor: float,
    usual_km: float,
    notes: list[str],
) -> list[float]:
    """A node with no position is put amid its neighbours, if two have one. Any other gap gets the usual length."""
    neighbours: dict[str, dict[str, Position]] = defaultdict(dict)
    for edge in edges:
        for one, other in ((edge.source, edge.target), (edge.target, edge.source)):
            if one not in positions and other in positions:
                neighbours[one][other] = positions[other]
    placed = {name: centre(list(near.values())) for name, near in neighbours.items() if len(near) > 1}
    placed |= positions
    filled, by_neighbours, by_median = [], 0, 0
    for edge, km in zip(edges, lengths):
        if km is None and (line := _straight_km(edge, placed)) is not None:
            km, by_neighbours = line * fibre_factor, by_neighbours + 1
        elif km is None:
            km, by_median = usual_km, by_median + 1
        filled.append(km)
    if by_neighbours:
        notes.append(
            f"For {counted(by_neighbours, 'edge')}, the length is an estimate: "
            "an end has no coordinates, and is taken to lie amid its neighbours."
        )
    if by_median:
        notes.append(
            f"Nothing tells the length of {counted(by_median, 'edge')}, "
            f"so the median of the others is used, {amount(usual_km)} km."
        )
    return filled
