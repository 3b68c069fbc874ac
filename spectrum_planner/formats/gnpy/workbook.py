"""GNPy's workbook, turned into the documents that GNPy itself would make of it, with the same uids."""

import warnings
from collections import Counter, defaultdict
from itertools import islice, pairwise, product

from spectrum_planner import limits
from spectrum_planner.errors import Faults, InputError, warn
from spectrum_planner.formats.gnpy.entry import Entry
from spectrum_planner.formats.table_file import sheet_named
from spectrum_planner.formats.workbooks import Workbook
from spectrum_planner.model.documents import Document
from spectrum_planner.scenario.checks.links import unique
from spectrum_planner.tables.columns import Column, Schema
from spectrum_planner.tables.layout.header import HEADER_WITHIN, header_score
from spectrum_planner.tables.reader import Row, read_rows
from spectrum_planner.tables.table import Sheet
from spectrum_planner.tables.values import cells
from spectrum_planner.words import quoted, suggestion

_BLANK_KM = 80
_KM = cells.decimal(0)
_NODES = Schema(
    "nodes",
    [
        Column("City", cells.text, needed=True),
        Column("Type", cells.text),
        *(Column(name, cells.number, numeric=True) for name in ("Latitude", "Longitude")),
    ],
    most_rows=20 * limits.LINKS,
)
_LINKS = Schema(
    "links",
    [
        *(Column(name, cells.text, needed=True) for name in ("Node A", "Node Z")),
        *(Column(f"{side}Distance", _KM, unit="km", numeric=True) for side in ("", "west ")),
        *(Column(f"{side}Cable id", cells.text) for side in ("", "west ")),
    ],
    most_rows=20 * limits.LINKS,
)
_SERVICES = Schema(
    "services",
    [
        *(
            Column(name, cells.text, needed=True)
            for name in ("route id", "Source", "Destination", "TRX type")
        ),
        Column("Mode", cells.text),
        Column("System: spacing", cells.decimal(0, above=True), needed=True, unit="ghz", numeric=True),
        Column("System: input power", cells.decimal(-100, 100), numeric=True),
        Column("System: nb of channels", cells.whole(1), numeric=True),
        Column("routing: disjoint from", cells.names),
        Column("routing: path", cells.names),
        Column("routing: is loose?", cells.flag),
        Column("path bandwidth", cells.decimal(0), unit="gbps", numeric=True),
    ],
    most_rows=limits.REQUESTS,
)


def workbook_network(book: Workbook) -> Entry:
    """The sheets Nodes and Links as a GNPy network of elements and connections."""
    faults = Faults()
    nodes = {row["City"]: row for row in unique(_rows(book, "Nodes", _NODES, faults), "City")}
    links = [row for row in _rows(book, "Links", _LINKS, faults) if row.sound]
    degree: dict[str, int] = defaultdict(int)
    for row in links:
        for end in ("Node A", "Node Z"):
            degree[row[end]] += 1
            if row[end] not in nodes:
                row.fault(end, f"no city {quoted(row[end])} in Nodes. {suggestion(row[end], nodes)}")
    _check_each_link_once(links)
    for city, row in nodes.items():
        if row.get("Type") == "FUSED" and degree[city] != 2:
            row.fault("Type", f"a FUSED node joins two links, not {degree[city]}. Make it a ROADM.")
    faults.raise_if_any()
    sites = {city: row for city, row in nodes.items() if row.get("Type") == "ROADM" or degree[city] != 2}
    elements, connections = _site_elements(sites)
    fibres = _fibres(links)
    leaving = defaultdict(list)
    for number, (start, _, _) in enumerate(fibres):
        leaving[start].append(number)
    for number, (start, end, fibre) in enumerate(fibres):
        # A service may name a line site, or one of the amplifiers that GNPy makes of the sheets.
        names = [f"east edfa in {start} to {end}", f"west edfa in {end} to {start}"]
        for city in {start, end} - sites.keys():
            names += [
                city,
                *(
                    f"{side} {what} in {city}"
                    for side in ("east", "west")
                    for what in ("edfa", "fused spans")
                ),
            ]
        elements.append(fibre | {"aliases": names})
        connections += [(f"roadm {start}", fibre["uid"])] * (start in sites)
        # Fibres come in pairs, so the one that runs back differs in the last bit of its number.
        onward = next((fibres[each][2]["uid"] for each in leaving[end] if each != number ^ 1), "")
        connections.append((fibre["uid"], f"roadm {end}" if end in sites else onward))
    joined = [{"from_node": start, "to_node": end} for start, end in connections]
    return Entry(book.origin, {"elements": elements, "connections": joined, "is_workbook": True})


def _check_each_link_once(links: list[Row]) -> None:
    first: dict[frozenset[str], Row] = {}
    for row in links:
        earlier = first.setdefault(frozenset((row["Node A"], row["Node Z"])), row)
        cables = [
            {each.get(f"{side}Cable id", each.get("Cable id")) for side in ("", "west ")}
            for each in (earlier, row)
        ]
        if earlier is not row and cables[0] & cables[1]:
            what = f"rows {earlier.number} and {row.number} of sheet Links are the same link."
            row.fault("Node A", f"{what} One row holds both directions, so remove the other.")


def _line_sites(book: Workbook) -> set[str]:
    """The cities that GNPy makes amplifier or splice sites: those on two links that are not marked ROADM."""
    faults = Faults()
    with warnings.catch_warnings(action="ignore"):
        nodes, links = _rows(book, "Nodes", _NODES, faults), _rows(book, "Links", _LINKS, faults)
    degree = Counter(row.get(end) for row in links for end in ("Node A", "Node Z"))
    return {
        row["City"] for row in nodes if row.sound and row.get("Type") != "ROADM" and degree[row["City"]] == 2
    }


def _site_elements(sites: dict[str, Row]) -> tuple[list[Document], list[tuple[str, str]]]:
    elements: list[Document] = []
    connections: list[tuple[str, str]] = []
    for city, row in sites.items():
        place = {"location": {"latitude": row.get("Latitude"), "longitude": row.get("Longitude")}}
        elements.append({"uid": f"roadm {city}", "type": "Roadm", "metadata": place})
        elements.append({"uid": f"trx {city}", "type": "Transceiver"})
        connections += pairwise((f"trx {city}", f"roadm {city}", f"trx {city}"))
    return elements, connections


def _fibres(links: list[Row]) -> list[tuple[str, str, Document]]:
    fibres = []
    for row in links:
        if "Distance" not in row:
            row.warn(f"the distance is blank, so it is {_BLANK_KM} km, as in GNPy.")
        for side, start, end in (("", row["Node A"], row["Node Z"]), ("west ", row["Node Z"], row["Node A"])):
            km = row.get(f"{side}Distance", row.get("Distance", _BLANK_KM))
            uid = f"fiber ({start} -> {end})-{row.get(f'{side}Cable id', row.get('Cable id', ''))}"
            fibres.append(
                (start, end, {"uid": uid, "type": "Fiber", "params": {"length": km, "length_units": "km"}})
            )
    return fibres


def workbook_services(book: Workbook, network: Workbook | None) -> Entry:
    """The sheet Service as a GNPy document of path requests. `network` is the workbook with the Nodes, if any."""
    faults = Faults()
    rows = _rows(book, "Service", _SERVICES, faults)
    line_sites = _line_sites(network) if network else set()
    for row, end in product(rows, ("Source", "Destination")):
        if row.get(end) in line_sites:
            row.fault(
                end, f"{quoted(row[end])} is the end of a service, so its Type in sheet Nodes must be ROADM."
            )
    faults.raise_if_any()
    apart = [
        [row["route id"], *row["routing: disjoint from"]] for row in rows if row.get("routing: disjoint from")
    ]
    services = [Entry(f"{book.origin}, sheet Service, row {row.number}", _service(row)) for row in rows]
    groups = [{"svec": {"request-id-number": names}} for names in apart]
    return Entry(book.origin, {"path-request": services, "synchronization": groups})


def has_services(book: Workbook) -> bool:
    return sheet_named(book.names, "services") is not None


def _service(row: Row) -> Document:
    strictness = "LOOSE" if row.get("routing: is loose?", True) else "STRICT"
    hops = [
        {"index": index, "num-unnum-hop": {"node-id": name, "hop-type": strictness}}
        for index, name in enumerate(row.get("routing: path", ()))
    ]
    dbm = row.get("System: input power")
    signal = {
        "trx_type": row["TRX type"],
        "trx_mode": row.get("Mode"),
        "spacing": row["System: spacing"] * 1e9,
        "max-nb-of-channel": row.get("System: nb of channels"),
        "output-power": None if dbm is None else 10 ** (dbm / 10) / 1000,
        "path_bandwidth": row.get("path bandwidth", 0) * 1e9,
    }
    return {
        "request-id": row["route id"],
        "source": f"trx {row['Source']}",
        "destination": f"trx {row['Destination']}",
        "path-constraints": {"te-bandwidth": signal},
        "explicit-route-objects": {"route-object-include-exclude": hops},
    }


def _rows(book: Workbook, title: str, schema: Schema, faults: Faults) -> list[Row]:
    """Read one sheet, and ignore the many columns that planning does not need.

    GNPy repeats headings for the two directions, so the second of two alike is read as "west …".
    """
    if (name := sheet_named(book.names, schema.name)) is None:
        raise InputError(f"{book.origin}: there is no sheet {title}. Give a workbook in GNPy's layout.")
    sheet = book.sheet(name)
    rows = list(sheet.rows)
    number, header = max(
        islice(rows, HEADER_WITHIN), key=lambda row: header_score(row[1], schema), default=(0, ())
    )
    kept: dict[int, str] = {}
    seen = set()
    for at, heading in enumerate(header):
        if column := schema.find(heading):
            kept[at] = f"west {heading}" if column.name in seen else str(heading)
            seen.add(column.name)
        elif not cells.is_blank(heading) and schema.near_miss(heading):
            kept[at] = str(heading)
    body = [(row, [each[at] if at < len(each) else "" for at in kept]) for row, each in rows if row > number]
    # GNPy skips a row whose first cell is empty, so notes may stand beside or below the table.
    keys = [at for at, name in enumerate(kept.values()) if (column := schema.find(name)) and column.needed]
    stray = {row: each for row, each in body if keys and all(cells.is_blank(each[at]) for at in keys)}
    for row in (row for row, each in stray.items() if not all(map(cells.is_blank, each))):
        warn(f"{sheet.origin}, row {row}: it names nothing, so it is skipped as a note.")
    body = [each for each in body if each[0] not in stray]
    sheet.warn_of_hidden((row for row, each in body if not all(map(cells.is_blank, each))), kept)
    return read_rows(Sheet(sheet.origin, [(number, list(kept.values())), *body]), schema, faults)
