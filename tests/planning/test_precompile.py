from collections import Counter
from functools import partial

import pytest

from spectrum_planner.algorithms.runtime import kernel_cache
from spectrum_planner.algorithms.search.state import FEATURES
from spectrum_planner.planning import precompile
from tests.support.kernels import ADVICE, every_kernel, kernels_of_warm


def test_the_parts_compile_every_kernel():
    assert every_kernel() - {kernel for kernel, _ in kernels_of_warm()} == set(), ADVICE


def test_the_searches_are_compiled_with_and_without_each_feature():
    versions = Counter(kernel.__name__ for kernel, _ in kernels_of_warm())
    assert (versions["anneal"], versions["insert_and_evict"]) == (2 ** len(FEATURES), 2)


@pytest.fixture
def warm(cli, monkeypatch, tmp_path):
    """Runs the command with other parts, whose cache is in the test's folder."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))

    def invoke(**parts):
        monkeypatch.setattr(precompile, "parts", lambda: parts)
        return cli("warm")

    return invoke


def test_warm_does_every_part_and_counts_them(warm, tmp_path):
    ran = warm(**{name: partial(kernel_cache.write, f"{name}.kernel", b"code") for name in "abc"})
    assert ran.code == 0 and "3 of 3 done" in ran.err and "The solver is compiled" in ran.out
    assert sorted(path.stem for path in tmp_path.glob("spectrum-planner/*")) == ["a", "b", "c"]


def test_warm_fails_if_a_part_cannot_be_compiled_or_kept(warm):
    ran = warm(packer=partial(int, "many"))
    assert ran.code == 2 and "Could not compile packer. ValueError" in ran.err
    ran = warm(packer=partial(kernel_cache.write, "no such folder/a.kernel", b"code"))
    assert ran.code == 2 and "FileNotFoundError" in ran.err and "NUMBA_CACHE_DIR" in ran.err


def test_warm_needs_somewhere_to_write(warm, monkeypatch):
    monkeypatch.setattr(kernel_cache, "writable_folder", lambda: None)
    assert "nowhere to keep" in warm().err
