"""Check the rows of the upgrades table."""

import re
from collections import defaultdict
from collections.abc import Sequence

from spectrum_planner.errors import Faults, InputError, held_back
from spectrum_planner.model.bands import Span
from spectrum_planner.model.network import Network
from spectrum_planner.model.rows import Band, Hold, Upgrade
from spectrum_planner.scenario.checks.links import unique
from spectrum_planner.scenario.checks.reserved_links import ReservedLinks
from spectrum_planner.scenario.names import Declared, NetworkNames
from spectrum_planner.tables.columns import Schema, is_comment
from spectrum_planner.tables.layout.typed import Reading, by_column
from spectrum_planner.tables.reader import Row
from spectrum_planner.tables.renames import Renames
from spectrum_planner.tables.table import Records, Sheet
from spectrum_planner.tables.values import cells
from spectrum_planner.words import listed, name_key, quoted

_WHOLE_LINK = re.compile(
    r"both( bands)?|all bands|((whole|new|second|2nd|extra|dark) )?(link|fib(re|er)( pair)?)"
)
_EVERY_LINK = ("all", "all links", "every link", "*")
_PLACES = ("links", "route", "source", "target")


def upgrade_parsers(
    names: NetworkNames, network: Network, band_names: Declared, bands: Sequence[Band]
) -> dict[str, cells.Parser]:
    def links(cell: object, mark: str) -> tuple[str, ...] | None:
        if isinstance(cell, str) and name_key(cell) in _EVERY_LINK and not network.find_link(cell):
            return tuple(network.link_number)
        return names.links(cell, mark)

    def one_band(cell: object, mark: str) -> str | None:
        if isinstance(cell, str) and _WHOLE_LINK.fullmatch(name_key(cell)) and not band_names.lookup(cell):
            return None
        if not bands and band_names.as_typed(cell, mark):
            raise cells.NearMiss(
                f"no band {quoted(cell)}, as the scenario has no table of bands. "
                "Add that table, or empty the cell to mean the whole link."
            )
        if len(named := band_names(cell, mark) or ()) > 1:
            raise cells.NearMiss(f"it names {listed(named)}. Give one band, or none for the whole link.")
        return named[0] if named else None

    return names.parsers | {"links": links, "band": one_band}


def why_notes(table: Sheet | Records, schema: Schema, renames: Renames) -> str:
    """Why a file's table is someone's own, from before there were upgrades, or nothing if it is ours.

    One that has only our headings is ours, so that its faults are errors: as notes, it would leave everything lit.
    """
    with held_back():
        try:
            typed = by_column(table, schema, Faults(), renames).typed
        except InputError:
            return ""
    if not (typed := [each for each in typed if not is_comment(each.heading)]):
        return ""
    matches = {each: own[0] for each in typed if (own := renames.matches(each.heading, schema))}
    is_all_ours = all(each in matches or schema.near_miss(each.heading) for each in typed)
    found = {match.column.name for match in matches.values()}
    is_telling = len(typed) > 2 or isinstance(table, Records)
    if is_all_ours and is_telling and not found.isdisjoint(("links", "band")):
        return ""
    if lacking := next(filter(found.isdisjoint, schema.needs), None):
        return f"it has no {lacking[0]}"
    places = [Reading(each, match, ".") for each, match in matches.items() if match.column.name in _PLACES]
    is_elsewhere = "band" not in found and all(each.why_not_ours for each in places)
    return "most of its rows name no link of this network" * is_elsewhere


def read_upgrades(
    rows: list[Row], network: Network, spans: Sequence[Span], holds: Sequence[Hold]
) -> tuple[Upgrade, ...]:
    """If the table has no ids, each upgrade is named after what it lights."""
    has_ids, on_link = any(row.has("id") for row in rows), defaultdict(list)
    for hold in holds if rows else ():
        for link in hold.links if len(hold.links) < len(network.links) else ():
            on_link[network.links[link].id].append(hold)
    links_of, first_rows = ReservedLinks(network), dict[object, int]()
    for row in rows:
        if has_ids and not row.has("id"):
            row.fault("id", "is empty. Fill it in, or remove the row.")
        _spell_out_links(row, network, links_of)
        if not row.sound:
            continue
        _warn_if_id_names_a_band(row, spans)
        row.setdefault("id", "+".join(row["links"]) + (f" {row['band']}" if "band" in row else ""))
        _check_band(row, network)
        _warn_if_in_use(row, spans, [hold for link in row["links"] for hold in on_link[link]])
        first = first_rows.setdefault((frozenset(row["links"]), row.get("band")), row.number)
        if first != row.number:
            row.warn(
                f"row {first} names the same spectrum, so it needs both. If either would do, keep the cheaper."
            )
    return tuple(Upgrade(**row) for row in unique(rows, "id") if row.sound)


def _spell_out_links(row: Row, network: Network, links_of: ReservedLinks) -> None:
    if not any(map(row.has, _PLACES)):
        row.fault("links", "is empty. Fill it in, or remove the row.")
    elif row.sound:
        if "route" in row and not all(site in network.site_number for site in row["route"]):
            row.setdefault("links", row.pop("route"))  # A route may be given by its links.
        row["links"] = tuple(dict.fromkeys(network.links[link].id for link in links_of(row)))
        for shorthand in _PLACES[1:]:
            row.pop(shorthand, None)


def _warn_if_id_names_a_band(row: Row, spans: Sequence[Span]) -> None:
    name = name_key(row.get("id", ""))
    for band in (span.name for span in spans if span.name and "band" not in row):
        key = re.escape(name_key(band))
        if re.search(rf"^{key}$|\b{key}[ _-]?band\b|\bband[ _-]{key}\b", name):
            row.warn(
                f"it has no band, so all of its links are dark. If it adds just {quoted(band)}, put that in band."
            )


def _check_band(row: Row, network: Network) -> None:
    links = (network.links[network.link_number[name]] for name in row["links"])
    if "band" in row and (
        lacking := [each.id for each in links if each.bands and row["band"] not in each.bands]
    ):
        row.fault(
            "band",
            f"the links table denies {listed(lacking)} the band {quoted(row['band'])}, so buying it would light "
            "nothing. Add it to their bands. It still stays dark until it is bought.",
        )


def _warn_if_in_use(row: Row, spans: Sequence[Span], holds: Sequence[Hold]) -> None:
    dark = [span.slots for span in spans if row.get("band") in (None, span.name)]
    if any(hold.first_slot in slots for hold in holds for slots in dark):
        row.warn("a reserved channel lies on this spectrum. If it is lit already, remove the upgrade.")
