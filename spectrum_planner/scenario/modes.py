"""Check the rows of the modes table."""

from spectrum_planner.model.rows import Mode
from spectrum_planner.scenario.bands import check_edges
from spectrum_planner.tables.reader import Row


def read_modes(rows: list[Row]) -> tuple[Mode, ...]:
    for row in rows:
        check_edges(row)
        if not row.has("reach_km") and not row.has("min_gsnr_db"):
            row.fault("reach_km", "is empty. Give the mode's reach_km, or its min_gsnr_db.")
    return tuple(Mode(**row) for row in rows if row.sound)
