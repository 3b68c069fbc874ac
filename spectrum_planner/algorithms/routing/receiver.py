"""Whether a receiver accepts a route: the test of `spectrum_planner.routing.receiver`, on flat arrays."""

import math
from collections.abc import Sequence

import numpy as np

from spectrum_planner.algorithms.runtime.compiling import inner
from spectrum_planner.routing.receiver import FIRST_IMPAIRMENT, TOLERANCE_DB, Receiver

_RECEIVER = np.dtype(
    [
        ("noise_kind", np.int64),
        *((name, np.float64) for name in ("width", "end_noise", "need_db")),
        ("end_impairments", np.float64, 3),
        ("first_point", np.int64, 4),  # Where each of its tables begins, and where the last ends.
    ],
    align=True,
)


def receiver_arrays(receivers: Sequence[Receiver]) -> tuple[np.ndarray, np.ndarray]:
    """The receivers as records, and their penalty tables as rows of (impairment, penalty)."""
    records = np.zeros(len(receivers), dtype=_RECEIVER)
    points: list[tuple[float, float]] = []
    for at, each in enumerate(receivers):
        first = np.cumsum([len(points), *map(len, each.penalties)])
        records[at] = each.noise_kind, each.width, each.end_noise, each.need_db, each.end_impairments, first
        points += [point for table in each.penalties for point in table]
    return records, np.array(points, dtype=np.float64).reshape(-1, 2)


@inner
def accepts(receiver: np.record, points: np.ndarray, sums: np.ndarray, ahead: np.ndarray) -> bool:
    """Whether a route with these sums could still pass, if the rest of it adds only the least, `ahead`."""
    allowed_db = TOLERANCE_DB - receiver.need_db
    for at in range(3):
        first, end = receiver.first_point[at], receiver.first_point[at + 1]
        if first < end:
            total = sums[FIRST_IMPAIRMENT + at] + ahead[FIRST_IMPAIRMENT + at] + receiver.end_impairments[at]
            allowed_db -= interpolated(points, first, end, math.sqrt(total) if at else total)
    noise = sums[receiver.noise_kind] + ahead[receiver.noise_kind]
    if receiver.width:
        noise = math.expm1(receiver.width * noise) / receiver.width
    return noise + receiver.end_noise <= math.exp(allowed_db * (math.log(10.0) / 10))


@inner
def interpolated(points: np.ndarray, first: int, end: int, total: float) -> float:
    for at in range(first + 1, end):
        if total <= points[at, 0]:
            part = max(0.0, total - points[at - 1, 0]) / (points[at, 0] - points[at - 1, 0])
            return points[at - 1, 1] + part * (points[at, 1] - points[at - 1, 1])
    return points[end - 1, 1]
