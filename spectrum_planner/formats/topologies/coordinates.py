"""Where the nodes lie on the globe, if their coordinates are degrees and not the pixels of a drawing."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from spectrum_planner.formats.topologies.graph import Node, is_missing, number
from spectrum_planner.tables.columns import heading_key
from spectrum_planner.words import counted

DEGREES, PIXELS = "degrees", "pixels"
_EARTH_RADIUS_KM = 6371.0
_LATITUDE, _LONGITUDE = ("latitude", "lat"), ("longitude", "lon", "long", "lng")
_PAIRS = ("pos", "position", "coordinates", "coords")
_MOST_ROUNDED_BY_HAND = 4


class Position(NamedTuple):
    longitude: float
    latitude: float


def positions(nodes: Sequence[Node], kind: str | None, notes: list[str]) -> dict[str, Position]:
    """The position of each node that has one in degrees, by its id. With no `kind`, that is guessed."""
    named = {node.id: found for node in nodes if (found := _point(node, _LONGITUDE, _LATITUDE))}
    points = named or {node.id: found for node in nodes if (found := _plane_point(node))}
    # Editors put every node that nobody has placed at the origin.
    if Counter(points.values())[Position(0, 0)] > 1:
        points = {name: point for name, point in points.items() if any(point)}
    if not points:
        return {}
    on_globe = {
        name: at for name, at in points.items() if abs(at.latitude) <= 90 and -180 <= at.longitude <= 360
    }
    if kind is None and named:
        kind = DEGREES if 2 * len(on_globe) > len(points) else PIXELS
    elif kind is None:
        kind = DEGREES if len(on_globe) == len(points) and not _is_drawing(list(points.values())) else PIXELS
        if kind == DEGREES:
            notes.append("x and y are taken for longitude and latitude. If not, add --coordinates pixels.")
    if kind == PIXELS:
        remedy = " If they are degrees, add --coordinates degrees." * (len(on_globe) == len(points))
        notes.append(f"The coordinates are taken for the pixels of a drawing, and are not used.{remedy}")
        return {}
    if outside := len(points) - len(on_globe):
        notes.append(f"Not used: the coordinates of {counted(outside, 'site')}, which are not on the globe.")
    return on_globe


def great_circle_km(one: Position, other: Position) -> float:
    chord = math.dist(_unit_vector(one), _unit_vector(other))
    return 2 * _EARTH_RADIUS_KM * math.asin(min(1, chord / 2))


def centre(points: Sequence[Position]) -> Position:
    """The mean of some positions, also across the date line."""
    x, y, z = map(sum, zip(*map(_unit_vector, points)))
    return Position(math.degrees(math.atan2(y, x)), math.degrees(math.atan2(z, math.hypot(x, y))))


def _unit_vector(point: Position) -> tuple[float, float, float]:
    longitude, latitude = map(math.radians, point)
    return (
        math.cos(latitude) * math.cos(longitude),
        math.cos(latitude) * math.sin(longitude),
        math.sin(latitude),
    )


def _is_drawing(points: Sequence[Position]) -> bool:
    """Whether points that could be degrees are more likely a layout: in the unit square, or many and all whole."""
    values = [value for point in points for value in point]
    is_whole = all(value >= 0 and value == int(value) for value in values)
    return (
        max(map(abs, values)) <= 1 or max(values) > 180 or (is_whole and len(points) > _MOST_ROUNDED_BY_HAND)
    )


def _point(node: Node, x_keys: Sequence[str], y_keys: Sequence[str]) -> Position | None:
    keys = {heading_key(key): key for key, value in node.attributes.items() if not is_missing(value)}
    found = [next((keys[key] for key in axis if key in keys), None) for axis in (x_keys, y_keys)]
    values = [number(node.attributes[key], node.where, key) for key in found if key]
    return Position(*values) if len(values) == 2 else None


def _plane_point(node: Node) -> Position | None:
    for key in _PAIRS:
        pair = node.attributes.get(key)
        if isinstance(pair, str):
            pair = re.findall(r"[^\s,;()\[\]!]+", pair)
        if isinstance(pair, list) and len(pair) in (2, 3) and not any(map(is_missing, pair[:2])):
            return Position(*(number(value, node.where, key) for value in pair[:2]))
    return _point(node, ["x"], ["y"])
