"""A traffic matrix as rows of requests: a square table of Gb/s with sites on both edges."""

import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice

from spectrum_planner import limits
from spectrum_planner.errors import Faults, InputError, warn
from spectrum_planner.model.network import Network
from spectrum_planner.scenario.checks.links import new_link_id
from spectrum_planner.tables.layout.body import is_total
from spectrum_planner.tables.reader import Row
from spectrum_planner.tables.table import Sheet
from spectrum_planner.tables.values import cells, units
from spectrum_planner.words import quoted, suggestion

_RATE = units.rate(cells.decimal(0))
_NOTHING = cells.NO_VALUE | {"x", "×"}
_OTHER_UNIT = re.compile(r"(?i)\b[mt](?:bps|b/s|bit/s)\b")
_MOST_SUGGESTED = 20


def traffic_rows(
    given: object, origin: str, network: Network, taken: set[str], faults: Faults, may_be_notes: bool
) -> list[Row]:
    """One request for each pair of sites, for the larger of its two cells. With one-way links, one for each cell.

    With `may_be_notes`, a table that is no matrix of these sites is passed over with a warning.
    """
    sheet = _as_sheet(given, origin)
    filled = _filled_rows(sheet)
    top = max(
        range(min(len(filled), 50)),
        key=lambda at: sum(bool(_site(each, network)) for each in filled[at][1][1:]),
        default=None,
    )
    if (
        top is None
        or not any(_site(each, network) for each in filled[top][1])
        or (may_be_notes and _is_list(filled[top][1], network))
    ):
        what = "no row names the sites. Write them across the top and down the left."
        if may_be_notes:
            warn(f"it is taken for notes and is not used, since {what}", sheet.origin)
        else:
            faults.add(sheet.origin, what)
        return []
    header_row, header = filled[top]
    body = [(number, sheet.unmerged(number, row)) for number, row in filled[top + 1 :]]
    sheet.warn_of_hidden((number for number, _ in body), dict(enumerate(header)))
    for number, row in filled[: top + 1]:
        for unit in (
            found for cell in row if not _site(cell, network) for found in _OTHER_UNIT.findall(str(cell))
        ):
            faults.add(sheet.origin, f"{quoted(unit)} is the wrong unit. Convert the table to Gb/s.", number)
    side = _column_of_sources(body, network)
    named = {at: cell for at, cell in enumerate(header) if at != side and not cells.is_blank(cell)}
    above = [(header_row, at, cell, [_cell(row, at) for _, row in body]) for at, cell in named.items()]
    beside = [(number, number, _cell(row, side), row) for number, row in body]
    targets, sources = (_edge(each, sheet.origin, network, faults) for each in (above, beside))
    marks = {
        cells.shown_mark(cell)
        for _, row in body
        for at, cell in enumerate(row)
        if at in targets and isinstance(cell, str)
    } - {""}
    mark = marks.pop() if len(marks) == 1 else ""
    pairs: dict[object, Row] = {}
    for number, row in (each for each in body if each[0] in sources):
        for at, cell in enumerate(row):
            if at == side or cells.is_blank(cell) or cells.is_placeholder(cell, _NOTHING):
                continue
            if at not in targets:
                if at not in named:
                    faults.add(
                        sheet.origin, "this cell has no site above it. Name one.", number, f"column {at + 1}"
                    )
                continue
            try:
                _ask(
                    pairs,
                    Row(sheet.origin, number, faults),
                    sources[number],
                    targets[at],
                    _RATE(cell, mark),
                    network,
                )
            except cells.CellError as error:
                faults.add(sheet.origin, str(error), number, targets[at])
        if len(pairs) > limits.REQUESTS:
            faults.add(
                sheet.origin, f"over the limit of {limits.REQUESTS:,} requests. Split it into smaller parts."
            )
            return []
    for request in pairs.values():
        request["id"] = new_link_id(request["source"], request["target"], taken)
    return list(pairs.values())


def _filled_rows(sheet: Sheet) -> list[tuple[int, Sequence[object]]]:
    """Raises InputError at the first row that is too wide, before the rest is read."""
    filled = []
    for number, row in sheet.rows:
        if len(row) > limits.COLUMNS and sum(not cells.is_blank(cell) for cell in row) > limits.COLUMNS + 1:
            raise InputError(
                f"{sheet.origin}, row {number}: over the limit of {limits.COLUMNS:,} columns. "
                "List the requests in a table, one in each row."
            )
        if not all(cells.is_blank(cell) or cell == "-" for cell in row):
            filled.append((number, row))
    return filled


def _is_list(row: Sequence[object], network: Network) -> bool:
    """Whether the row with most sites holds figures too, as a row of a list does and the top of a matrix does not."""
    return any(_may_be_rate(cell) and not _site(cell, network) for cell in row[1:])


def _ask(pairs: dict[object, Row], row: Row, source: str, target: str, gbps: float, network: Network) -> None:
    if gbps and source == target:
        row.warn(f"the traffic from {quoted(source)} to itself needs no link, and is not used.")
    elif gbps:
        row.update(source=source, target=target, gbps=gbps)
        first = pairs.setdefault(
            (source, target) if network.has_one_way else frozenset((source, target)), row
        )
        first["gbps"] = max(first["gbps"], gbps)


def _site(cell: object, network: Network) -> str | None:
    try:
        return None if cells.is_blank(cell) else network.find_site(cells.text(cell))
    except cells.CellError:
        return None


def _cell(row: Sequence[object], at: int) -> object:
    return row[at] if at < len(row) else None


def _column_of_sources(body: Sequence[tuple[int, Sequence[object]]], network: Network) -> int:
    """The first filled column, unless it names no site and the last one does."""
    filled = [at for _, row in body for at, cell in enumerate(row) if not cells.is_blank(cell)] or [0]
    edges = (min(filled), max(filled))
    return next((at for at in edges if any(_site(_cell(row, at), network) for _, row in body)), edges[0])


def _edge(
    names: Sequence[tuple[int, int, object, Iterable[object]]], origin: str, network: Network, faults: Faults
) -> dict[int, str]:
    """The sites along one edge, by place. `names` has the row, place and cell of each, and the cells it heads."""
    places: dict[str, int] = {}
    for row, place, cell, headed in names:
        if site := _site(cell, network):
            if places.setdefault(site, place) != place:
                faults.add(origin, f"{quoted(site)} appears twice on this edge. Keep one.", row)
        elif cells.is_blank(cell):
            faults.add(origin, "this row has no site beside it. Name one, or remove the row.", row)
        elif is_total(cell) or str(cell).startswith("# "):
            continue
        elif any(map(_may_be_rate, headed)):
            near = network.site_number if len(faults) < _MOST_SUGGESTED else islice(network.site_number, 10)
            faults.add(origin, f"no site {quoted(cell)}. {suggestion(str(cell), near)}", row)
        else:
            warn(f"{origin}, row {row}: {quoted(cell)} is no site and has no rates, so it is not used.")
    return {place: site for site, place in places.items()}


def _may_be_rate(cell: object) -> bool:
    return isinstance(cell, cells.Unreadable) or bool(re.match(r"\W*\d", str(cell)))


def _as_sheet(given: object, origin: str) -> Sheet:
    """Accept a sheet, a DataFrame, a list of rows, or a dictionary of dictionaries from source to target."""
    if isinstance(given, Sheet):
        return given
    if (pandas := sys.modules.get("pandas")) and isinstance(given, pandas.DataFrame):
        rates = given.astype(object).where(given.notna(), None)
        given = chain([["", *given.columns]], rates.itertuples(name=None))
    if isinstance(given, Mapping) and all(isinstance(row, Mapping) for row in given.values()):
        targets = list(dict.fromkeys(chain.from_iterable(given.values())))
        given = chain([["", *targets]], ([source, *map(row.get, targets)] for source, row in given.items()))
    rows = given if isinstance(given, Iterable) and not isinstance(given, str) else []
    return Sheet(
        origin, ((number, row) for number, row in enumerate(rows, start=1) if isinstance(row, list | tuple))
    )
