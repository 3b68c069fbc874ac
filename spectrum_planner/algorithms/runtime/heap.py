"""A binary heap of (key, item) for the kernels, in an array that the caller owns and sizes."""

import numpy as np

from spectrum_planner.algorithms.runtime.compiling import inner

_ENTRY = np.dtype([("key", np.float64), ("item", np.int64)], align=True)


def new_heap(capacity: int) -> np.ndarray:
    return np.zeros(capacity + 4, dtype=_ENTRY)


@inner
def push(heap: np.ndarray, size: int, key: float, item: int) -> int:
    """Returns the new size."""
    at = size
    while at and heap[(at - 1) >> 1].key > key:
        heap[at].key, heap[at].item = heap[(at - 1) >> 1].key, heap[(at - 1) >> 1].item
        at = (at - 1) >> 1
    heap[at].key, heap[at].item = key, item
    return size + 1


@inner
def drop_first(heap: np.ndarray, size: int) -> int:
    """Remove heap[0], which has the lowest key, and return the new size."""
    size -= 1
    key, item, at = heap[size].key, heap[size].item, 0
    while 2 * at + 1 < size:
        left = 2 * at + 1
        child = left + 1 if left + 1 < size and heap[left + 1].key < heap[left].key else left
        if heap[child].key >= key:
            break
        heap[at].key, heap[at].item = heap[child].key, heap[child].item
        at = child
    heap[at].key, heap[at].item = key, item
    return size
