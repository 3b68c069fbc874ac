"""A label is a route from the source to some site, held as its last link and the label that it extends."""

import numpy as np

from spectrum_planner.algorithms.runtime.compiling import inner, signed

# Label 0 is the source. `previous` is the label that was kept at the same site before this one.
LABEL_RECORD = np.dtype(
    [("cost", np.float64), *((name, np.int32) for name in ("site", "link", "parent", "previous"))], align=True
)


@inner
def write_route(records: np.ndarray, label: int, links: np.ndarray) -> int:
    """Write a label's links from the source on. Returns its hops, or 0 if `links` is too short for it."""
    hops, at = 0, label
    while at:
        hops, at = hops + 1, records[at].parent
    if hops > len(links):
        return 0
    for place in range(hops - 1, -1, -1):
        links[place], label = records[label].link, records[label].parent
    return hops


@inner
def has_visited(records: np.ndarray, label: int, site: int) -> bool:
    """Whether a label's route passes a site, its two ends included."""
    while label and records[label].site != site:
        label = signed(records[label].parent)
    return records[label].site == site
