"""The rows that keep each link within its slots, shared by the LP, the MILP and the fair LP.

On a line, row l is link l's constraint minus link l − 1's. A route then has two entries whatever
its length, and the matrix is that of a flow.
"""

import numpy as np

from spectrum_planner.algorithms.runtime.highs import add_columns, maximiser
from spectrum_planner.problem.arrays import OptionArrays
from spectrum_planner.problem.problem import Problem

Entries = tuple[np.ndarray, np.ndarray, np.ndarray]  # (columns, rows, values)


class LinkRows:
    """A model whose first rows are the links, and whose first columns are their idle slots."""

    def __init__(
        self,
        problem: Problem,
        arrays: OptionArrays,
        lower: np.ndarray,
        upper: np.ndarray,
        summed: bool = False,
    ) -> None:
        """`lower` and `upper` limit the further rows, which are numbered from `count`.

        `summed` keeps plain sums on a line too, in which a MILP solver recognises knapsacks.
        """
        self._arrays, self._line = arrays, problem.is_line and not summed
        self.count = problem.link_count
        free = np.array(problem.free_slots, dtype=float)
        sides = np.diff(free, prepend=0) if self._line else free
        self.model = maximiser(np.concatenate((sides, lower)), np.concatenate((sides, upper)))
        links = np.arange(self.count)
        ones = np.ones(self.count)
        idle = self._spans(links, links + 1, ones) if self._line else (links, links, ones)
        add_columns(self.model, np.zeros(self.count), np.full(self.count, np.inf), *idle)

    def entries(self, options: np.ndarray, widths: np.ndarray) -> Entries:
        """The matrix entries of new columns, where column i takes widths[i] slots along options[i]."""
        if self._line:
            starts = self._arrays.links[self._arrays.first_link[options]].astype(np.int64)
            return self._spans(starts, starts + self._arrays.hops[options], widths)
        columns, links, weights = self._arrays.loaded_by(options)
        return columns, links, widths[columns] * weights

    def prices(self) -> np.ndarray:
        """What one more slot on each link would add to the objective."""
        duals = np.array(self.model.getSolution().row_dual[: self.count])
        return -np.diff(duals, append=0) if self._line else duals

    def _spans(self, starts: np.ndarray, ends: np.ndarray, widths: np.ndarray) -> Entries:
        columns, inside = np.arange(len(starts)), ends < self.count
        return joined((columns, starts, widths), (columns[inside], ends[inside], -widths[inside]))


def joined(*parts: Entries) -> Entries:
    """Concatenate several lists of matrix entries into one."""
    columns, rows, values = (np.concatenate(each) for each in zip(*parts))
    return columns, rows, values
