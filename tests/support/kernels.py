"""Which kernels there are, and which of them the command `warm` compiles."""

import pkgutil
from functools import cache
from importlib import import_module
from unittest.mock import patch

from numba.extending import is_jitted

from spectrum_planner import algorithms
from spectrum_planner.algorithms.runtime import compiling
from spectrum_planner.planning.precompile import parts

ADVICE = "Add it to `parts` in planning/precompile.py, or pass it arguments of the usual types."


def every_kernel():
    modules = pkgutil.walk_packages(algorithms.__path__, f"{algorithms.__name__}.")
    return {
        value for each in modules for value in vars(import_module(each.name)).values() if is_jitted(value)
    }


def loaded_kernels():
    return {(kernel, signature) for kernel in every_kernel() for signature in kernel.signatures}


@cache
def kernels_of_warm():
    """Each kernel with its signature. Only those that the parts go on to run are really compiled."""
    asked = set()
    with patch.multiple(
        compiling,
        loaded_signatures=lambda _: [],
        compile_kernel=lambda *kernel_and_signature: asked.add(kernel_and_signature),
    ):
        for work in parts().values():
            work()
    return asked
