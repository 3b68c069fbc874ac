"""The settings and columns of scenario format 1, with the synonyms that engineers use for them."""

from typing import NamedTuple

from spectrum_planner import limits
from spectrum_planner.model.rows import DISJOINTNESS, Band, Link, Mode, Request, Reserved, Site
from spectrum_planner.model.settings import ROUTINGS
from spectrum_planner.scenario.channels import channel_name
from spectrum_planner.scenario.groups import group_names, protection_kind
from spectrum_planner.tables import cells
from spectrum_planner.tables.columns import Column, Schema

FORMAT = 1

_SOURCE: tuple[str, ...] = (
    "from",
    "node a",
    "a",
    "a end",
    "site a",
    "src",
    "origin",
    "from site",
    "from node",
)
_SOURCE += ("source site", "source node")
_TARGET: tuple[str, ...] = (
    "to",
    "node z",
    "z",
    "z end",
    "site z",
    "dst",
    "dest",
    "destination",
    "to site",
    "to node",
)
_TARGET += ("node b", "b", "b end", "site b", "target site", "target node", "destination node")
_POSITIVE = cells.decimal(0, above=True)


def slot_column(name: str, *synonyms: str, least: int = 1, needed: bool = False) -> Column:
    return Column(name, cells.whole(least), synonyms, needed, unit="slots", numeric=True)


def _rate(name: str, *synonyms: str, parse: cells.Parser = _POSITIVE, needed: bool = False) -> Column:
    spellings = [name.replace("gbps", unit) for unit in ("gb/s", "gbit/s")]
    return Column(name, cells.rate(parse), (*synonyms, *spellings), needed, unit="gbps", numeric=True)


def _decibels(name: str, *synonyms: str) -> Column:
    return Column(name, cells.decimal(-100, 300), synonyms, unit="db", numeric=True, added=True)


def _band_edges(needed: bool) -> list[Column]:
    edges = {
        "low_thz": ("low", "f min", "start thz", "low ghz", "start ghz"),
        "high_thz": ("high", "f max", "end thz", "high ghz", "end ghz"),
    }
    return [
        Column(name, cells.frequency, others if needed else (), needed, "thz", numeric=True, added=not needed)
        for name, others in edges.items()
    ]


def _ends(needed: bool) -> list[Column]:
    return [Column("source", cells.text, _SOURCE, needed), Column("target", cells.text, _TARGET, needed)]


_RATE_WORDS = ("rate", "bit rate", "data rate", "bandwidth", "capacity")
_RATES = tuple(f"{word} {unit}" for word in _RATE_WORDS for unit in ("gbps", "gb/s", "gbit/s"))
_ROUTE = Column("route", cells.names, ("path",))
_WIDTH_GHZ = Column("width_ghz", _POSITIVE, unit="ghz", numeric=True, added=True)
_GRID_GHZ = Column("grid_ghz", _POSITIVE, unit="ghz", numeric=True, added=True)
_GRID_OFFSET_GHZ = Column("grid_offset_ghz", cells.decimal(), unit="ghz", numeric=True, added=True)
_CENTRE = (
    "centre thz",
    "center frequency",
    "centre frequency",
    "central frequency",
    "frequency",
    "frequency thz",
    "frequency ghz",
    "center ghz",
    "centre ghz",
)
_BANDS = Column("bands", cells.names, added=True)
_ONE_WAY = Column("one_way", cells.flag, added=True)

SETTINGS = Schema(
    "settings",
    [
        Column("name", cells.text),
        Column("slots", cells.whole(1, limits.SLOTS), unit="slots", numeric=True),
        Column("slot_ghz", _POSITIVE, unit="ghz", numeric=True),
        Column("start_thz", _POSITIVE, unit="thz", numeric=True),
        Column("guard_slots", cells.whole(0, limits.SLOTS), ("guard",), unit="slots", numeric=True),
        Column("k_routes", cells.whole(1, limits.K_ROUTES), numeric=True),
        Column("routing", cells.choice(*ROUTINGS), added=True),
        Column("max_detour", cells.decimal(1), numeric=True, added=True),
        _ONE_WAY,
        _decibels("margin_db", "system margin", "system margin db"),
    ],
    most_rows=1,
)

SITES = Schema(
    "sites",
    [
        Column("name", cells.text, ("site", "node", "city", "site name"), needed=True),
        Column("latitude", cells.decimal(), ("lat",), numeric=True),
        Column("longitude", cells.decimal(), ("lon", "long", "lng"), numeric=True),
        Column("regenerate", cells.flag, ("regenerator", "regen", "regeneration"), added=True),
    ],
    most_rows=2 * limits.LINKS,
)

LINKS = Schema(
    "links",
    [
        *_ends(needed=True),
        Column(
            "km",
            cells.decimal(0),
            ("length", "distance", "length km", "distance km"),
            unit="km",
            numeric=True,
        ),
        Column("id", cells.text, ("link", "link id")),
        _ONE_WAY,
        _decibels("gsnr_db", "gsnr"),
        _BANDS,
        Column("risks", group_names, ("srlg", "srlgs", "shared risks"), added=True),
        Column("ms", cells.decimal(0), ("latency", "delay"), unit="ms", numeric=True, added=True),
    ],
    most_rows=limits.LINKS,
)

REQUESTS = Schema(
    "requests",
    [
        Column("id", cells.text, ("request", "request id", "demand id", "service id")),
        *_ends(needed=True),
        slot_column("min_slots", "min", "minimum", "minimum slots", "slots min", least=0),
        slot_column("max_slots", "max", "maximum", "maximum slots", "slots max"),
        slot_column("slots", "number of slots"),
        _rate("min_gbps", "minimum gbps", "gbps min", parse=cells.decimal(0)),
        _rate("max_gbps", "maximum gbps", "gbps max"),
        _rate("gbps", *_RATES),
        Column(
            "profit",
            cells.decimal(0),
            ("profit per slot", "profit/slot", "profit per gbps"),
            numeric=True,
            if_empty=1,
        ),
        Column("required", cells.flag, ("mandatory", "must serve")),
        slot_column("step"),
        _ROUTE,
        Column("modes", cells.names, ("transceiver modes", "transceiver mode")),
        Column("max_km", _POSITIVE, ("maximum km",), unit="km", numeric=True, added=True),
        Column("max_hops", cells.whole(1), ("maximum hops",), numeric=True, added=True),
        Column("avoid", cells.names, added=True),
        Column("links", cells.names, ("link ids",), added=True),
        _WIDTH_GHZ,
        _GRID_GHZ,
        Column("count", cells.whole(1, limits.REQUESTS), numeric=True, added=True),
        Column("locked", cells.flag, added=True),
        Column("protection", protection_kind, added=True),
        Column("disjoint", cells.choice(*DISJOINTNESS), ("disjointness",), added=True),
        Column("diverse", group_names, ("diverse group", "diverse groups"), added=True),
        Column("via", cells.names, added=True),
        Column("max_ms", _POSITIVE, ("max latency", "max delay"), unit="ms", numeric=True, added=True),
        _GRID_OFFSET_GHZ,
    ],
    most_rows=limits.REQUESTS,
)

RESERVED = Schema(
    "reserved ranges",
    [
        Column("id", cells.text),
        Column("link", cells.text, ("link id",)),
        *_ends(needed=False),
        _ROUTE,
        slot_column("first_slot", "start slot", "first", least=0),
        slot_column("slots", "number of slots"),
        Column("n", cells.whole(), ("itu n",), numeric=True),
        Column("m", cells.whole(1), ("itu m",), numeric=True),
        Column("center_thz", cells.frequency, _CENTRE, unit="thz", numeric=True, added=True),
        _WIDTH_GHZ,
        *_band_edges(needed=False),
        Column("channel", channel_name, ("itu channel",), added=True),
        Column("links", cells.names, ("link ids",), added=True),
        Column("movable", cells.flag, ("moveable",), added=True),
    ],
    most_rows=limits.REQUESTS,
)

MODES = Schema(
    "modes",
    [
        Column("name", cells.text, ("mode", "mode name"), needed=True),
        _rate("gbps", *_RATES, needed=True),
        slot_column("slots"),
        _WIDTH_GHZ,
        _GRID_GHZ,
        Column("reach_km", _POSITIVE, ("reach",), unit="km", numeric=True),
        _decibels("min_gsnr_db", "min gsnr", "required gsnr", "required gsnr db", "minimum gsnr"),
        _BANDS,
        *_band_edges(needed=False),
        Column("cost", cells.decimal(0), numeric=True, added=True, if_empty=0),
        _GRID_OFFSET_GHZ,
    ],
    most_rows=1_000,
)

BANDS = Schema(
    "bands",
    [Column("name", cells.text, ("band", "band name"), needed=True), *_band_edges(needed=True)],
    most_rows=limits.BANDS,
)


class TableKind(NamedTuple):
    """Each column of the schema is a field of the row type, under the same name."""

    schema: Schema
    row_type: type


TABLES = {
    "sites": TableKind(SITES, Site),
    "links": TableKind(LINKS, Link),
    "requests": TableKind(REQUESTS, Request),
    "reserved": TableKind(RESERVED, Reserved),
    "modes": TableKind(MODES, Mode),
    "bands": TableKind(BANDS, Band),
}
SETTING_NAMES = tuple(column.name for column in SETTINGS.columns)

_STRUCTURE = [
    Column(name, lambda value, mark: value, added=name in ("bands", "traffic"))
    for name in (*TABLES, "traffic", "line", "format", "encoding", "gnpy")
]
KEYS = Schema("keys", [*SETTINGS.columns, *_STRUCTURE], most_rows=1)
