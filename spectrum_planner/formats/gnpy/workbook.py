"""GNPy's workbook, turned into the documents that GNPy itself would make of it, with the same uids."""

from collections import defaultdict
from itertools import islice, pairwise

from spectrum_planner import limits
from spectrum_planner.errors import Faults, InputError
from spectrum_planner.formats.gnpy.entry import Entry
from spectrum_planner.formats.table_file import sheet_named
from spectrum_planner.formats.workbooks import Workbook
from spectrum_planner.model.documents import Document
from spectrum_planner.scenario.links import unique
from spectrum_planner.tables import cells
from spectrum_planner.tables.columns import Column, Schema
from spectrum_planner.tables.header import HEADER_WITHIN, header_score
from spectrum_planner.tables.reader import Row, read_rows
from spectrum_planner.tables.table import Sheet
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
        elements.append(fibre)
        connections += [(f"roadm {start}", fibre["uid"])] * (start in sites)
        # Fibres come in pairs, so the one that runs back differs in the last bit of its number.
        onward = next((fibres[each][2]["uid"] for each in leaving[end] if each != number ^ 1), "")
        connections.append((fibre["uid"], f"roadm {end}" if end in sites else onward))
    joined = [{"from_node": start, "to_node": end} for start, end in connections]
    return Entry(book.origin, {"elements": elements, "connections": joined})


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


def workbook_services(book: Workbook) -> Entry:
    """The sheet Service as a GNPy document of path requests."""
    faults = Faults()
    rows = _rows(book, "Service", _SERVICES, faults)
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
    return read_rows(Sheet(sheet.origin, [(number, list(kept.values())), *body]), schema, faults)
