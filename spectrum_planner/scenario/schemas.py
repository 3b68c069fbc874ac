"""The settings and columns of scenario format 1, with the synonyms that engineers use for them."""

from dataclasses import replace
from typing import NamedTuple

from spectrum_planner import limits
from spectrum_planner.model.rows import Band, Link, Mode, Request, Reserved, Site, Upgrade
from spectrum_planner.model.settings import ROUTINGS
from spectrum_planner.scenario.checks.groups import disjointness, group_names, protection_kind
from spectrum_planner.scenario.vocabulary import everyday, hints, words
from spectrum_planner.tables.columns import Column, Schema
from spectrum_planner.tables.values import cells, frequencies, units
from spectrum_planner.words import name_key

FORMAT = 1

_SOURCE = words("from, node a, a, a end, site a, src, origin, from site, from node, source site, source node")
_TARGET = words(
    "to, node z, z, z end, site z, dst, dest, destination, to site, to node, node b, b, b end, site b"
)
_TARGET += words("target site, target node, destination node")
_POSITIVE = cells.decimal(0, above=True)
_IN_SLOTS, _IN_GBPS = ("slots", "max_slots", "width_ghz"), ("gbps", "max_gbps")


def _figure(name: str, parse: cells.Parser, unit: str = "", *synonyms: str, added: bool = True) -> Column:
    """A number that may be unknown, and is then often typed as - or TBD."""
    return Column(name, parse, synonyms, unit=unit, numeric=True, added=added, placeholders=cells.NO_VALUE)


def _rule(name: str, parse: cells.Parser, unit: str = "", *synonyms: str) -> Column:
    """A limit or a grid, for which also no and 0 mean that there is none."""
    return replace(_figure(name, parse, unit, *synonyms), placeholders=cells.NO_RULE)


def _limit(name: str, unit: str, *synonyms: str) -> Column:
    """An upper limit on a route. One with no unit is a count."""
    parse = cells.at_most(_POSITIVE) if unit else cells.at_most(cells.whole(1), is_whole=True)
    return replace(_figure(name, parse, unit, *synonyms), placeholders=cells.NO_LIMIT)


def _is_required(cell: object, mark: str) -> bool:
    answers = {"must": True, "mandatory": True, "required": True, "optional": False, "best effort": False}
    return cells.flag(answers.get(name_key(str(cell)), cell))


def _flag(name: str, *synonyms: str, added: bool = True) -> Column:
    return Column(name, cells.flag, synonyms, added=added, placeholders=cells.NO_VALUE - {"-"})


def slot_column(name: str, *synonyms: str, least: int = 1) -> Column:
    return _figure(name, cells.whole(least), "slots", *synonyms, added=False)


def _rate(name: str, *synonyms: str, parse: cells.NumberParser = _POSITIVE) -> Column:
    spellings = [name.replace("gbps", unit) for unit in ("gb/s", "gbit/s")]
    return _figure(name, units.rate(parse), "gbps", *synonyms, *spellings, added=False)


def _decibels(name: str, *synonyms: str) -> Column:
    return _figure(name, cells.decimal(-100, 300), "db", *synonyms)


def _sizes(*columns: Column) -> list[Column]:
    return [replace(column, yields_to=_IN_SLOTS + _IN_GBPS) for column in columns]


def _whereabouts(*columns: Column) -> list[Column]:
    return [replace(column, yields_to=("link", "links", "route")) for column in columns]


def _of_working_route(column: Column) -> Column:
    others = words("protection, protect, backup, secondary, standby, restoration, avoid, exclude, excluded")
    return replace(column, unless=others)


def _band_edges(needed: bool) -> list[Column]:
    edges = {
        "low_thz": ("low", "f min", "start thz", "low ghz", "start ghz"),
        "high_thz": ("high", "f max", "end thz", "high ghz", "end ghz"),
    }
    return [
        replace(
            _figure(name, frequencies.frequency, "thz", *others * needed, added=not needed), needed=needed
        )
        for name, others in edges.items()
    ]


def _ends(needed: bool) -> list[Column]:
    return [
        Column(name, cells.text, synonyms, needed, names_site=True)
        for name, synonyms in (("source", _SOURCE), ("target", _TARGET))
    ]


_RATE_WORDS = ("rate", "bit rate", "data rate", "bandwidth", "capacity")
_RATES = tuple(f"{word} {unit}" for word in _RATE_WORDS for unit in ("gbps", "gb/s", "gbit/s"))
_ROUTE = Column("route", cells.names, ("path",))
_LINKS = Column("links", cells.names, ("link ids",), added=True)
_WIDTH_GHZ = _figure("width_ghz", _POSITIVE, "ghz")
_GRID_GHZ = _rule("grid_ghz", _POSITIVE, "ghz")
_GRID_OFFSET_GHZ = _figure("grid_offset_ghz", cells.decimal(), "ghz")
_CENTRE = words("centre thz, center frequency, centre frequency, central frequency, frequency, frequency thz")
_CENTRE += words("frequency ghz, center ghz, centre ghz")
_RANGES = tuple(
    f"{stem}{unit}"
    for stem in words("range, frequency range, freq range, spectrum range, wavelength range")
    for unit in ("_thz", "_ghz", "_nm", "")
)
_BANDS = Column("bands", cells.names, added=True)
_ONE_WAY = _flag("one_way")

SETTINGS = Schema(
    "settings",
    [
        Column("name", cells.text),
        Column("slots", cells.whole(1, limits.SLOTS), unit="slots", numeric=True),
        Column("slot_ghz", _POSITIVE, unit="ghz", numeric=True),
        Column("start_thz", frequencies.grid_frequency, unit="thz", numeric=True),
        Column("guard_slots", cells.whole(0, limits.SLOTS), ("guard",), unit="slots", numeric=True),
        Column("k_routes", cells.whole(1, limits.K_ROUTES), numeric=True),
        Column("routing", cells.choice(*ROUTINGS), added=True),
        _rule("max_detour", cells.decimal(1)),
        _ONE_WAY,
        _decibels("margin_db", "system margin", "system margin db"),
        _flag("strict"),
        _flag("groom"),
        _figure("switch_cost", cells.decimal(0)),
    ],
    most_rows=1,
)
# Another way to give `slots` and `guard_slots`. A scenario keeps only those.
SETTINGS_IN_HZ = (
    _figure("end_thz", frequencies.frequency, "thz"),
    _figure("guard_ghz", cells.decimal(0), "ghz"),
)

SITES = Schema(
    "sites",
    [
        Column(
            "name",
            cells.text,
            ("site", "node", "city", "site name"),
            needed=True,
            unique=True,
            names_site=True,
        ),
        _figure("latitude", cells.decimal(), "", "lat", added=False),
        _figure("longitude", cells.decimal(), "", "lon", "long", "lng", added=False),
        _flag("regenerate", "regenerator", "regen", "regeneration"),
        _flag("switch"),
    ],
    most_rows=2 * limits.LINKS,
    everyday=everyday.SITES,
    hints=hints.SITES,
)

LINKS = Schema(
    "links",
    [
        *_ends(needed=True),
        _figure("km", cells.decimal(0), "km", "length", "distance", "length km", "distance km", added=False),
        Column("id", cells.text, ("link", "link id"), unique=True),
        _ONE_WAY,
        _decibels("gsnr_db", "gsnr"),
        _BANDS,
        Column("risks", group_names, ("srlg", "srlgs", "shared risks"), added=True, joins=True),
        _figure("ms", cells.decimal(0), "ms"),
    ],
    most_rows=limits.LINKS,
    everyday=everyday.LINKS,
    hints=hints.LINKS,
    usual=["km"],
    both_ends=everyday.ENDS_OF_LINK,
)

REQUESTS = Schema(
    "requests",
    [
        Column("id", cells.text, ("request", "request id", "demand id", "service id"), unique=True),
        *_ends(needed=True),
        *_sizes(
            slot_column("min_slots", "min", "minimum", "minimum slots", "slots min", least=0),
            slot_column("max_slots", "max", "maximum", "maximum slots", "slots max"),
            slot_column("slots", "number of slots"),
            _rate("min_gbps", "minimum gbps", "gbps min", parse=cells.decimal(0)),
            _rate("max_gbps", "maximum gbps", "gbps max"),
            _rate("gbps", *_RATES),
        ),
        Column(
            "profit",
            cells.decimal(0),
            ("profit per slot", "profit/slot", "profit per gbps"),
            numeric=True,
            if_empty=1,
            placeholders=cells.NO_VALUE,
        ),
        replace(_flag("required", "mandatory", "must serve", added=False), parse=_is_required),
        slot_column("step"),
        _of_working_route(_ROUTE),
        Column("modes", cells.names, ("transceiver modes", "transceiver mode"), yields_to=_IN_SLOTS),
        _limit("max_km", "km", "maximum km"),
        _limit("max_hops", "", "maximum hops"),
        Column("avoid", cells.names, added=True, joins=True),
        _of_working_route(_LINKS),
        *_sizes(_WIDTH_GHZ),
        _GRID_GHZ,
        Column("count", cells.whole(0, limits.REQUESTS), numeric=True, added=True),
        _flag("locked"),
        Column("protection", protection_kind, added=True, placeholders=cells.NO_RULE),
        Column("disjoint", disjointness, ("disjointness",), added=True, placeholders=cells.NO_RULE),
        Column("diverse", group_names, ("diverse group", "diverse groups"), added=True, joins=True),
        _of_working_route(Column("via", cells.names, added=True, joins=True)),
        _limit("max_ms", "ms"),
        _GRID_OFFSET_GHZ,
        _flag("groom"),
        _rule("period", cells.whole(1), "", "first period"),
        replace(_figure("until", cells.whole(1), "", "last period"), placeholders=cells.NO_LIMIT),
    ],
    most_rows=limits.REQUESTS,
    everyday=everyday.REQUESTS,
    hints=hints.REQUESTS,
    both_ends=everyday.BOTH_ENDS,
    one_of=[("slots", "gbps", "width_ghz", "max_slots", "max_gbps")],
    variants=[
        Column(
            "diverse_from",
            lambda cell, mark: cell,  # It is read once all the ids are known.
            words("diverse_from, diverse with, diverse to, disjoint from, disjoint with, disjoint to"),
            added=True,
            placeholders=cells.NO_RULE,
        )
    ],
)

ITU_CHANNEL = Column(
    "channel",
    frequencies.itu_channel,
    words("itu_channel, itu ch, itu, channel itu, itu channel no, itu channel number"),
    added=True,
    placeholders=cells.NO_RULE,
)

RESERVED = Schema(
    "reserved ranges",
    [
        Column("id", cells.text),
        *_whereabouts(Column("link", cells.text, ("link id",))),
        *_ends(needed=False),
        *_whereabouts(_ROUTE),
        slot_column("first_slot", "start slot", "first", least=0),
        slot_column("slots", "number of slots"),
        _figure("n", cells.whole(), "", "itu n", added=False),
        _figure("m", cells.whole(1), "", "itu m", added=False),
        _figure("center_thz", frequencies.frequency, "thz", *_CENTRE),
        _WIDTH_GHZ,
        *(
            replace(edge, yields_to=("first_slot", "n", "center_thz", "channel"))
            for edge in _band_edges(needed=False)
        ),
        Column("channel", frequencies.channel_name, added=True, placeholders=cells.NO_RULE),
        *_whereabouts(_LINKS),
        _flag("movable", "moveable"),
    ],
    most_rows=limits.REQUESTS,
    everyday=everyday.CHANNELS,
    hints=hints.CHANNELS,
    usual=["source", "target", "width_ghz"],
    one_of=[("center_thz", "channel", "first_slot", "n", "low_thz")],
    variants=[
        ITU_CHANNEL,
        _figure("last_slot", cells.whole(0), "", *words("last_slot, end slot, to slot, slot end, stop slot")),
        _figure("low_thz", frequencies.frequency_range, "", *_RANGES),
        *_whereabouts(Column("via", cells.names, everyday.VIA, added=True)),
    ],
)

MODES = Schema(
    "modes",
    [
        Column("name", cells.text, ("mode", "mode name"), unique=True),
        replace(_rate("gbps", *_RATES), needed=True),
        *(replace(each, yields_to=("slots", "width_ghz")) for each in (slot_column("slots"), _WIDTH_GHZ)),
        _GRID_GHZ,
        _figure("reach_km", _POSITIVE, "km", "reach", added=False),
        _decibels("min_gsnr_db", "min gsnr", "required gsnr", "required gsnr db", "minimum gsnr"),
        _BANDS,
        *_band_edges(needed=False),
        replace(_figure("cost", cells.decimal(0)), if_empty=0),
        _GRID_OFFSET_GHZ,
    ],
    most_rows=1_000,
    everyday=everyday.MODES,
    hints=hints.MODES,
    usual=["name"],
    one_of=[("slots", "width_ghz", "grid_ghz"), ("reach_km", "min_gsnr_db")],
)

BANDS = Schema(
    "bands",
    [Column("name", cells.text, ("band", "band name"), needed=True), *_band_edges(needed=True)],
    most_rows=limits.BANDS,
    everyday=everyday.BANDS,
    hints=hints.BANDS,
)

UPGRADES = Schema(
    "upgrades",
    [
        Column("id", cells.text, ("upgrade", "upgrade id"), unique=True),
        replace(_figure("cost", cells.decimal(0), added=False), needed=True),
        Column("links", cells.names, ("link", "link id", "link ids"), joins=True),
        Column("band", cells.text, ("bands",)),
        _ROUTE,
        *_ends(needed=False),
    ],
    most_rows=limits.UPGRADES,
    one_of=[("links", "route", "source")],
    everyday=everyday.UPGRADES,
    hints=hints.UPGRADES,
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
    "upgrades": TableKind(UPGRADES, Upgrade),
}
# An older file may have notes under the name of a table that came later. It is ours if it has one of each of these.
LATER_TABLES: dict[str, list[tuple[str, ...]]] = {
    "bands": [("low_thz", "high_thz")],
    "upgrades": [("cost",), ("links",)],
}
SETTING_NAMES = tuple(column.name for column in SETTINGS.columns)

_STRUCTURE = [
    Column(name, lambda value, mark: value, added=name in (*LATER_TABLES, "traffic", "rename", "workbook"))
    for name in (*TABLES, "traffic", "line", "format", "encoding", "gnpy", "rename", "workbook")
]
KEYS = Schema(
    "keys", [*SETTINGS.columns, *SETTINGS_IN_HZ, *_STRUCTURE], most_rows=1, everyday=everyday.SETTINGS
)
