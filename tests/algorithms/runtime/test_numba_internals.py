"""numba's private parts are used in one file, and are still where that file expects them."""

import re
from functools import reduce
from importlib import import_module
from pathlib import Path

import numba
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


def test_no_other_file_uses_them():
    names = ("numba.core", "numba.config", "from numba import", "llvmlite", '"_nrt"', "._cache.", "targetctx")
    private = re.compile("|".join(map(re.escape, names)))
    assert [file for file in PACKAGE.rglob("*.py") if private.search(file.read_text("utf-8"))] == [INTERNALS]
