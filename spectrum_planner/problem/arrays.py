"""A problem's options as flat arrays, for the LPs and the compiled kernels."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from spectrum_planner.problem.problem import Problem


class OptionArrays(NamedTuple):
    """Options are numbered request by request. Option o crosses links[first_link[o]:first_link[o + 1]]."""

    first_option: np.ndarray
    required: np.ndarray
    request: np.ndarray
    first_link: np.ndarray
    links: np.ndarray
    least: np.ndarray
    most: np.ndarray
    step: np.ndarray
    unit: np.ndarray
    cap: np.ndarray
    moves: np.ndarray  # Whether taking the option moves a live channel.
    # Option o has the secondary lightpaths from first_secondary[o] up to first_secondary[o + 1].
    first_secondary: np.ndarray
    first_secondary_link: np.ndarray
    secondary_links: np.ndarray
    # The slots of each, over those of its option's first lightpath. Guards count.
    secondary_weights: np.ndarray

    @property
    def hops(self) -> np.ndarray:
        return np.diff(self.first_link)

    def value(self, widths: np.ndarray) -> np.ndarray:
        return np.minimum(widths // self.step * self.unit, self.cap)

    def crossed_by(self, options: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """List every link that these options cross, as two arrays: the position in `options`, and the link."""
        return spread(self.first_link, self.links, options)

    def loaded_by(self, options: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Like `crossed_by` over all lightpaths, with a third array: the load for each slot of the first."""
        places, links = self.crossed_by(options)
        if not len(self.secondary_weights):
            return places, links, np.ones(len(links))
        owners, secondaries = self.secondaries_of(options)
        at, further = spread(self.first_secondary_link, self.secondary_links, secondaries)
        weights = np.concatenate((np.ones(len(links)), self.secondary_weights[secondaries][at]))
        return np.concatenate((places, owners[at])), np.concatenate((links, further)), weights

    def secondaries_of(self, options: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return spread(self.first_secondary, np.arange(len(self.secondary_weights)), options)

    def with_secondaries(self, first: np.ndarray, further: np.ndarray, options: np.ndarray) -> np.ndarray:
        """What a slot of these options costs, given that of their first lightpaths, and of every secondary one."""
        owners, secondaries = self.secondaries_of(options)
        return first + np.bincount(
            owners, (further * self.secondary_weights)[secondaries], minlength=len(options)
        )

    def best_gains(self, gains: np.ndarray, max_moves: int) -> np.ndarray:
        """The most that each request can gain, given each option's gain, if only those that gain most may move."""
        staying, moving = np.where(self.required, -np.inf, 0.0), np.full(len(self.required), -np.inf)
        np.maximum.at(staying, self.request[~self.moves], gains[~self.moves])
        np.maximum.at(moving, self.request[self.moves], gains[self.moves])
        willing = np.flatnonzero(moving > staying)
        movers = willing[np.argsort(staying[willing] - moving[willing], kind="stable")[:max_moves]]
        staying[movers] = moving[movers]
        return staying

    def along_routes(self, per_link: np.ndarray) -> np.ndarray:
        """Sum a figure over each option's links."""
        first, further = (
            np.add.reduceat(per_link[links], starts[:-1]) if len(links) else np.zeros(0)
            for links, starts in (
                (self.links, self.first_link),
                (self.secondary_links, self.first_secondary_link),
            )
        )
        return self.with_secondaries(first, further, np.arange(len(first))) if len(further) else first


def option_arrays(problem: Problem) -> OptionArrays:
    options = [option for _, option in problem.every_option()]
    counts = np.array([len(each) for each in problem.options], dtype=np.int32)
    required = np.zeros(len(counts), dtype=np.bool_)
    required[list(problem.required)] = True
    secondaries = [
        (option, secondary)
        for option in options
        if option.secondaries
        for secondary in option.sized_secondaries()
    ]
    return OptionArrays(
        first_secondary=offsets(np.array([len(option.secondaries) for option in options], dtype=np.int64)),
        first_secondary_link=offsets(
            np.array([len(secondary.links) for _, secondary in secondaries], dtype=np.int64)
        ),
        secondary_links=np.fromiter(
            chain.from_iterable(secondary.links for _, secondary in secondaries), dtype=np.uint16
        ),
        secondary_weights=np.array(
            [
                (secondary.most + problem.guard) / (option.most + problem.guard)
                for option, secondary in secondaries
            ]
        ),
        first_option=offsets(counts),
        required=required,
        request=np.repeat(np.arange(len(counts), dtype=np.int32), counts),
        first_link=offsets(np.array([len(option.links) for option in options], dtype=np.int64)),
        links=np.fromiter(chain.from_iterable(option.links for option in options), dtype=np.uint16),
        least=np.array([option.least for option in options], dtype=np.int32),
        most=np.array([option.most for option in options], dtype=np.int32),
        step=np.array([option.step for option in options], dtype=np.int32),
        unit=np.array([option.unit for option in options], dtype=np.float64),
        cap=np.array([option.cap for option in options], dtype=np.float64),
        moves=np.array(
            [request in problem.live and not each.lit_blocks for request, each in problem.every_option()],
            dtype=np.bool_,
        ),
    )


def offsets(counts: np.ndarray) -> np.ndarray:
    """Where each group begins when groups of these sizes lie end to end, and then where the last ends."""
    return np.concatenate(([0], np.cumsum(counts))).astype(np.int64)


def spread(first: np.ndarray, members: np.ndarray, groups: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """List the members of these groups, as two arrays: the position in `groups`, and the member.

    Group g has members[first[g]:first[g + 1]].
    """
    starts = first[groups]
    sizes = first[groups + 1] - starts
    places = np.repeat(np.arange(len(groups)), sizes)
    return places, members[np.arange(len(places)) + (starts - offsets(sizes)[:-1])[places]]


def reserved_words(problem: Problem) -> np.ndarray:
    """Each link's busy slots in fours of 64-bit words. The bits beyond the band, at least one, are busy."""
    words = _words(problem)
    beyond = (1 << 64 * words) - (1 << problem.band)
    return slot_words([mask | beyond for mask in problem.reserved], words)


def closed_words(problem: Problem) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Distinct rows as wide as `reserved_words`, then each option's row for `closed`, and for `off_grid`.

    Row 0 is clear.
    """
    band = (1 << problem.band) - 1
    masks = [mask & band for _, option in problem.every_option() for mask in (option.closed, option.off_grid)]
    rows = {mask: row for row, mask in enumerate(dict.fromkeys([0, *masks]))}
    numbers = np.array([rows[mask] for mask in masks], dtype=np.int64)
    return slot_words(list(rows), _words(problem)), numbers[::2], numbers[1::2]


def _words(problem: Problem) -> int:
    return 4 * (problem.band // 256 + 1)


def slot_words(masks: Sequence[int], words: int) -> np.ndarray:
    """Integers of bits as rows of 64-bit words."""
    data = b"".join(mask.to_bytes(8 * words, "little") for mask in masks)
    return np.frombuffer(data, dtype="<u8").reshape(len(masks), words).astype(np.uint64)
