"""A kernel is compiled again exactly when something that it uses has changed."""

import os
from collections import namedtuple

import numba
import pytest

from spectrum_planner.algorithms.runtime import kernel_cache
from spectrum_planner.algorithms.runtime.compiling import is_ready
from spectrum_planner.algorithms.runtime.numba_internals import cache_file_name

SOURCE = """
import numpy as np
from spectrum_planner.algorithms.runtime.compiling import inner, kernel, only_with

FACTOR, TABLE, UNUSED = 2, np.array([1, 2]), 7

@kernel
def doubled(number):
    return FACTOR * number

@kernel
def entry(data):
    return outer(data) + optional(data) + sliced(data)[0]

@inner
def outer(data):
    return innermost(data.low)

@inner
def innermost(number, step=1):
    return FACTOR * number + TABLE[step] + 10

@only_with("high", otherwise=0)
def optional(data):
    return data.high

@inner
def sliced(data):
    return TABLE[data.low :]
"""


def defined(source, name):
    exec(source, names := {"__name__": __name__})
    return names[name]


def file_name(source=SOURCE, fields="low high", values=(1, 2)):
    return cache_file_name(defined(source, "entry"), (numba.typeof(namedtuple("Data", fields)(*values)),))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "_folders", lambda: ([tmp_path], tmp_path))
    return tmp_path


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("= 2,", "= 3,"),
        ("= 2,", "= 2.0,"),
        ("[1, 2]", "[1, 3]"),
        ("+ 10", "+ 11"),
        ("+ 10", "- 10"),
        ("step=1", "step=0"),
        ("(data.low)", "(data.high)"),
        ("otherwise=0", "otherwise=1"),
        ('"high"', '"low"'),
        ("return data.high", "return data.low"),
        ("[data.low :]", "[: data.low]"),
    ],
)
def test_a_change_to_anything_that_it_reaches_makes_another_kernel(old, new):
    assert file_name(SOURCE.replace(old, new)) != file_name()


def test_so_does_a_change_to_the_fields_of_an_argument():
    assert len({file_name(), file_name(fields="high low"), file_name(values=(1, None))}) == 3


@pytest.mark.parametrize(
    ("old", "new"), [(", 7", ", 8"), ("@inner", "# A remark.\n@inner"), ("FACTOR * number\n", "number\n")]
)
def test_other_changes_do_not(old, new):
    assert old in SOURCE and file_name(SOURCE.replace(old, new)) == file_name()


def test_a_global_that_cannot_be_described_is_refused():
    with pytest.raises(TypeError, match="may use only"):
        file_name(SOURCE.replace("= 2,", "= object(),"))


def test_a_kernel_is_loaded_from_its_file_unless_that_is_damaged(folder):
    first, second, third = (defined(SOURCE, "doubled") for _ in range(3))
    assert not is_ready(first, (4,)) and first(4) == 8
    assert is_ready(second, (4,)) and second(4) == 8 and second.stats.cache_hits
    (file,) = folder.iterdir()
    file.write_bytes(file.read_bytes()[:-9])
    assert third(4) == 8 and not third.stats.cache_hits and kernel_cache.read(file.name)


def test_only_our_files_that_were_long_unused_are_removed(folder):
    for name in ("old.kernel", "used.kernel", "notes.txt"):
        kernel_cache.write(name, b"code")
    (folder / "0123456789abcdef/earlier").mkdir(parents=True)
    for path in folder.iterdir():
        os.utime(path, (0, 0))
    assert kernel_cache.read("used.kernel") == b"code"
    kernel_cache.write("new.kernel", b"code")
    assert {path.name for path in folder.iterdir()} == {"used.kernel", "new.kernel", "notes.txt"}
