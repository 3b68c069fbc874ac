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
    ("numba.core.compiler", "Compiler.define_pipelines"),
    ("numba.core.cgutils", "gep_inbounds"),
    ("numba.core.cgutils", "alloca_once_value"),
    ("numba.core.config", "CACHE_DIR"),
    ("numba.extending", "lower_getattr_generic"),
    ("numba.extending", "infer_getattr"),
    *(("llvmlite.ir", f"IRBuilder.{name}") for name in ("cttz", "ctlz", "ctpop")),
]


def has(owner, dotted):
    return reduce(lambda found, name: getattr(found, name, None), dotted.split("."), owner) is not None


def doubled(number):
    return 2 * number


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


def test_the_cache_can_be_read_and_switched_off(tmp_path):
    internals = import_module("spectrum_planner.algorithms.runtime.numba_internals")
    kernel, signature = internals.as_kernel(doubled, str(tmp_path)), (numba.typeof(np.int64(1)),)
    for name in (
        "_cache._index_key",
        "_cache._cache_file._load_index",
        "_cache.disable",
        "targetctx.codegen",
    ):
        assert has(kernel, name), f"A compiled function has no {name}. {ADVICE}"
    assert not internals.is_cached(kernel, signature)
    internals.compile_kernel(kernel, signature)
    assert internals.loaded_signatures(kernel) == [signature], ADVICE
    assert internals.is_cached(kernel, signature) and any(tmp_path.rglob("*.nbi")), ADVICE


def test_no_other_file_uses_them():
    names = ("numba.core", "numba.config", "from numba import", "llvmlite", '"_nrt"', "._cache.", "targetctx")
    private = re.compile("|".join(map(re.escape, names)))
    assert [file for file in PACKAGE.rglob("*.py") if private.search(file.read_text("utf-8"))] == [INTERNALS]
