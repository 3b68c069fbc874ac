"""numba's private parts are used in one file, and are still where that file expects them."""

import re
from functools import reduce
from importlib import import_module
from pathlib import Path

import numba
import numpy as np
import pytest
from numba.core.cpu import CPUTargetOptions

import spectrum_planner
from spectrum_planner.algorithms.runtime import kernel_cache
from spectrum_planner.algorithms.runtime.compiling import inner, kernel, short_loops

PACKAGE = Path(spectrum_planner.__file__).parent
INTERNALS = PACKAGE / "algorithms/runtime/numba_internals.py"
ADVICE = f"Mend {INTERNALS.name} for numba {numba.__version__}, or narrow numba's range in pyproject.toml."
IMPORTED = [
    (module, name)
    for module, names in re.findall(
        r"^from ((?:numba\.|llvmlite)\S*) import (.+)", INTERNALS.read_text("utf-8"), re.M
    )
    for name in names.split(", ")
]
OTHERS = [
    ("numba.core.codegen", "JITCodeLibrary._optimize_final_module"),
    ("numba.core.codegen", "JITCodeLibrary._optimize_functions"),
    *(("numba.core.lowering", f"Lower.{name}") for name in ("delvar", "lower_getitem", "lower_setitem")),
    ("numba.core.typing.context", "Context.resolve_function_type"),
    ("numba.core.compiler", "Compiler.define_pipelines"),
    ("numba.core.cgutils", "gep_inbounds"),
    ("numba.core.cgutils", "alloca_once_value"),
    ("numba.core.compiler", "CompileResult._reduce"),
    ("numba.core.compiler", "CompileResult._rebuild"),
    ("numba.extending", "lower_getattr_generic"),
    ("numba.extending", "infer_getattr"),
    *(("llvmlite.ir", f"IRBuilder.{name}") for name in ("cttz", "ctlz", "ctpop")),
]


def has(owner, dotted):
    return reduce(lambda found, name: getattr(found, name, None), dotted.split("."), owner) is not None


@pytest.mark.parametrize(("module", "name"), IMPORTED + OTHERS)
def test_each_private_name_is_in_its_place(module, name):
    try:
        found = has(import_module(module), name)
    except ImportError:
        found = False
    assert found, f"{module}.{name} has moved. {ADVICE}"


@pytest.mark.parametrize("option", ["_nrt", "forceinline", "error_model"])
def test_each_private_option_is_known(option):
    assert has(CPUTargetOptions, option), f"The option {option} has gone. {ADVICE}"


@pytest.fixture
def no_cache(monkeypatch):
    monkeypatch.setattr(kernel_cache, "_folders", lambda: ([], None))


@inner
def tail(row):
    return row[1:]


@inner
def last_of_tail(row):
    return tail(row)[-1]


def index_in_every_way(table, strided, flags, records, small):
    table[-1, np.uint64(1)] = table[small[0], -2] + last_of_tail(table[0]) + tail(table[1])[0]
    strided[1, -1] = strided[-1, 0] + 0.75
    flags[small[1]] = not flags[0]
    records[-1] = records[0]
    records[1]["count"] += small[0]
    table[0] = 7


def test_compiled_indexing_does_what_numpy_does(no_cache):
    def arrays():
        records = np.array([(1, 0.5), (2, 1.5), (3, 2.5)], dtype=[("count", np.int16), ("share", float)])
        strided = np.arange(24, dtype=np.int32).reshape(4, 6)[::2, 1::2]
        return np.arange(12.0).reshape(3, 4), strided, np.zeros(3, bool), records, np.array([-2, 2], np.int8)

    kernel(index_in_every_way)(*(compiled := arrays()))
    index_in_every_way(*(plain := arrays()))
    assert [each.tolist() for each in compiled] == [each.tolist() for each in plain], ADVICE


def test_inner_functions_are_inlined_and_only_long_loops_are_unrolled(no_cache):
    def code_of(mark):
        @kernel
        @mark
        def raise_all(row):
            step = last_of_tail(row)
            for at in range(len(row)):
                row[at] += step

        raise_all(row := np.arange(3))
        assert row.tolist() == [2, 3, 4]
        return raise_all.inspect_llvm(raise_all.signatures[0])

    long, short = code_of(lambda function: function), code_of(short_loops)
    assert not re.search("^define.*tail", long, re.M), ADVICE
    assert short.count("store ") < long.count("store "), ADVICE


def test_no_other_file_uses_them():
    names = ("numba.core", "numba.config", "from numba import", "llvmlite", '"_nrt"', "._cache.", "targetctx")
    private = re.compile("|".join(map(re.escape, names)))
    assert [file for file in PACKAGE.rglob("*.py") if private.search(file.read_text("utf-8"))] == [INTERNALS]
