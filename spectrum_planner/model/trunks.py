"""What each trunk of a groomed plan carries, and the table that shows it."""

import math
from collections import defaultdict
from typing import NamedTuple

from spectrum_planner.model.places import BLOCK_COLUMNS
from spectrum_planner.model.plan import Assignment, Plan, Trunk, block_rows
from spectrum_planner.model.rows import UNPROTECTED
from spectrum_planner.words import join_names

_ALWAYS = ("id", "route", "links", *BLOCK_COLUMNS, "transceiver_mode", "gbps", "load_gbps", "fill")
_IF_FILLED = ("protection", "disjoint", "km", "gsnr_db", "margin_db", "ms", "change")


class TrunkLoad(NamedTuple):
    trunk: Trunk
    clients: list[Assignment]

    @property
    def gbps(self) -> float:
        total = round(math.fsum(each.gbps or 0 for each in self.clients), 9)
        return int(total) if total.is_integer() else total

    @property
    def spare(self) -> float:
        return round((self.trunk.gbps or 0) - self.gbps, 9)

    @property
    def fill(self) -> float:
        return self.gbps / self.trunk.gbps if self.trunk.gbps else 0


def trunk_loads(plan: Plan) -> dict[str, TrunkLoad]:
    """By each trunk's id, in the order of the plan."""
    clients = defaultdict(list)
    for given in plan.assignments:
        for name in given.trunks:
            clients[name].append(given)
    return {trunk.id: TrunkLoad(trunk, clients[trunk.id]) for trunk in plan.trunks}


def trunk_table(plan: Plan) -> tuple[list[str], list[list[object]]]:
    """The header and rows of trunks.csv. A trunk's load and clients stand with its first lightpath."""
    rows = []
    for load in trunk_loads(plan).values():
        trunk, clients = load.trunk, join_names(each.id for each in load.clients)
        rules = {"protection": trunk.protection, "disjoint": trunk.disjoint}
        own = [row | (rules if trunk.protection != UNPROTECTED else {}) for row in block_rows(trunk)]
        own[0] |= {"load_gbps": load.gbps, "fill": round(load.fill, 4), "clients": clients}
        rows += own
    filled = [name for name in _IF_FILLED if any(row.get(name) is not None for row in rows)]
    roles = ["role", "lightpath"] * any(trunk.lightpaths for trunk in plan.trunks)
    header = [*_ALWAYS, *filled, *roles, "clients"]
    return header, [[row.get(name) for name in header] for row in rows]
