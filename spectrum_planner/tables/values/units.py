"""The units that a heading or a cell may name, and rates as engineers write them."""

import re
from decimal import Decimal

from spectrum_planner.tables.values import cells
from spectrum_planner.words import name_key, quoted, tidy

# For each unit of ours, the others of its kind and how many of ours each is.
_FACTORS = {
    "km": {
        "1": "km kms kilometres kilometers",
        "0.001": "m metres meters",
        "1.609344": "mi mile miles",
        "0.0003048": "ft feet",
        "0.3048": "kft kilofeet",
        "1.852": "nmi",
    },
    "gbps": {
        "1": "gbps gbs gbits gbit gb g",
        "1e-3": "mbps mbs mbits mbit",
        "1e3": "tbps tbs tbits tbit",
        "1e-9": "bps bits",
    },
    "ghz": {"1": "ghz", "1e3": "thz", "1e-3": "mhz", "1e-9": "hz"},
    "thz": {"1": "thz ghz mhz hz nm"},  # The size of a frequency shows its unit.
    "ms": {
        "1": "ms msec millisecond milliseconds",
        "1e-3": "μs us μsec usec microseconds",
        "1e-6": "ns nsec nanoseconds",
        "1e3": "s sec seconds",
    },
    "slots": {"1": "slots slot fsu fsus"},
    "db": {"1": "db db01nm"},
}
NAMES = {
    "km": "km",
    "gbps": "Gb/s",
    "ghz": "GHz",
    "thz": "frequencies",
    "ms": "ms",
    "slots": "slots",
    "db": "dB",
}
_BY_SPELLING = {
    (spelling, ours): Decimal(factor)
    for ours, factors in _FACTORS.items()
    for factor, spellings in factors.items()
    for spelling in spellings.split()
}
# The s of "Slot(s)" is no unit.
_KNOWN = {spelling for spelling, _ in _BY_SPELLING} - {"s"} | {"total"}
_WITH_UNIT = re.compile(r"([^x×*]{0,40}\d)\s*([A-Za-zµμ/]{1,12})\.?\s*")
_RATE = re.compile(
    r"(.*\d) ?([mgt])(?:b|bps|b/s|bit/s|bit|be|e|ig|ige)?"
    r"(?:[ -]?(?:base-\w+|[lsez]r\d?\+?|eth|ethernet|lan|wan|otn|wave|wavelength|lambda|service|circuit))?"
)
_SEVERAL = re.compile(r"(\d{1,4}) ?[x×*] ?(\d.*)")
_NAMED_RATES = {
    **dict.fromkeys(("ge", "gbe", "gige"), 1),
    **dict.fromkeys(("otu1", "odu1", "stm16", "oc48"), 2.5),
    **dict.fromkeys(("otu2", "otu2e", "odu2", "odu2e", "stm64", "oc192"), 10),
    **dict.fromkeys(("otu3", "odu3", "stm256", "oc768"), 40),
    **dict.fromkeys(("otu4", "odu4"), 100),
    **{f"otuc{count}": 100 * count for count in range(1, 17)},
    **{f"{gbps}zr{plus}": gbps for gbps in (100, 400, 800) for plus in ("", "+")},
}


def is_unit(text: str) -> bool:
    return _key(text) in _KNOWN


def factor(unit: str, ours: str) -> Decimal | None:
    """How many of our unit make this one, or None if it measures something else."""
    return _BY_SPELLING.get((_key(unit), ours))


def in_our_unit(cell: object, ours: str, heading_factor: Decimal, mark: str) -> object:
    """A cell such as "250 mi" as a number of our unit. A bare number is in the unit of its heading."""
    scale = heading_factor
    if type(cell) is str and (found := _WITH_UNIT.fullmatch(cell)):
        if (own := factor(found[2], ours)) is None:
            return cell
        cell, scale = found[1], own
    return cell if scale == 1 else Decimal(str(cells.number(cell, mark))) * scale


def is_rate(cell: object) -> bool:
    """Whether a cell says by itself that it is a rate, as 400G and OTU4 do."""
    typed = name_key(tidy(cell))[:60] if type(cell) is str else ""
    found = _RATE.fullmatch(typed)
    # A bare M may be metres or millions.
    is_typed_out = found and re.fullmatch(r"[\d.,x×* ]+", found[1]) and not typed.endswith("m")
    return bool(is_typed_out) or re.sub("[ -]", "", typed) in _NAMED_RATES


def rate(parse: cells.NumberParser) -> cells.NumberParser:
    """A parser for Gb/s that also reads 400G, 1.2T, 100GE and OTU4."""

    def with_prefix(cell: object, mark: str) -> int | float:
        if type(cell) is not str or cell.isdecimal():
            return parse(cell, mark)
        typed = name_key(tidy(cell))[:60]
        if several := _SEVERAL.fullmatch(typed):
            count, each = int(several[1]), with_prefix(several[2], mark)
            if count > 1:
                raise cells.Ambiguous(
                    f"{quoted(cell)} could be one circuit or {count}. "
                    f"Write their sum, or write {each}G and put {count} in a column named count."
                )
            return each
        if found := _RATE.fullmatch(typed):
            scale = _BY_SPELLING[f"{found[2]}bps", "gbps"]
            return parse(Decimal(str(cells.number(found[1], mark))) * scale, mark)
        return parse(_NAMED_RATES.get(re.sub("[ -]", "", typed), cell), mark)

    return with_prefix


def _key(unit: str) -> str:
    return re.sub(r"^in |[\W_]+", "", name_key(unit))
