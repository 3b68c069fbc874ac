"""The settings of a scenario: the keys that hold one value for the whole network."""

from dataclasses import dataclass

from spectrum_planner.model.grid import Grid

ANY_ROUTE, SHORTEST_ROUTES = ROUTINGS = ("any", "shortest")


@dataclass(frozen=True, kw_only=True)
class Settings:
    name: str = "Scenario"
    slots: int = 384
    slot_ghz: float = 12.5
    start_thz: float = 191.3
    guard_slots: int = 0
    k_routes: int = 3
    routing: str = ANY_ROUTE
    max_detour: float | None = None
    one_way: bool = False
    margin_db: float = 0
    strict: bool = False  # Whether a sheet, column or cell that is not used is an error.
    groom: bool = False
    switch_cost: float = 0  # For each Gb/s, at each change of trunks.

    @property
    def grid(self) -> Grid:
        return Grid(self.slots, self.slot_ghz, self.start_thz)
