"""Check the rows of the upgrades table."""

from collections import defaultdict
from collections.abc import Sequence

from spectrum_planner.model.bands import Span
from spectrum_planner.model.network import Network
from spectrum_planner.model.rows import Band, Hold, Upgrade
from spectrum_planner.scenario.checks.links import unique
from spectrum_planner.scenario.names import Declared
from spectrum_planner.tables.reader import Row
from spectrum_planner.tables.values import cells
from spectrum_planner.words import listed, quoted


def band_parser(names: Declared, bands: Sequence[Band]) -> cells.Parser:
    """Reads one band, or none for the whole link."""

    def one_band(cell: object, mark: str) -> str | None:
        if not bands and names.as_typed(cell, mark):
            raise cells.NearMiss(
                f"no band {quoted(cell)}, as the scenario has no table of bands. "
                "Add that table, or empty the cell to mean the whole link."
            )
        if len(named := names(cell, mark) or ()) > 1:
            raise cells.NearMiss(f"it names {listed(named)}. Give one band, or none for the whole link.")
        return named[0] if named else None

    return one_band


def read_upgrades(
    rows: list[Row], network: Network, spans: Sequence[Span], holds: Sequence[Hold]
) -> tuple[Upgrade, ...]:
    """If the table has no ids, each upgrade is named after what it lights."""
    has_ids, on_link = any(row.has("id") for row in rows), defaultdict(list)
    for hold in holds if rows else ():
        for link in hold.links if len(hold.links) < len(network.links) else ():
            on_link[network.links[link].id].append(hold)
    for row in rows:
        if has_ids and not row.has("id"):
            row.fault("id", "is empty. Fill it in, or remove the row.")
        if not row.sound:
            continue
        row["links"] = tuple(dict.fromkeys(row["links"]))
        row.setdefault("id", "+".join(row["links"]) + (f" {row['band']}" if "band" in row else ""))
        _check_band(row, network)
        _warn_if_in_use(row, spans, [hold for link in row["links"] for hold in on_link[link]])
    return tuple(Upgrade(**row) for row in unique(rows, "id") if row.sound)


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
