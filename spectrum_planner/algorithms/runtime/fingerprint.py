"""Describe all that a kernel's machine code depends on, so that the cache never gives out a stale one.

Numba compiles a function's bytecode, and freezes the globals that it names. So the description follows those
names, from function to function. It leaves out comments, line numbers, paths and all code that is not reached.
"""

import dis
from collections.abc import Iterator
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType

import numpy as np

_PACKAGE = __name__.partition(".")[0]
_PLAIN = (type(None), bool, int, float, str, bytes, np.generic, np.dtype, np.ufunc, BuiltinFunctionType)


def describe(value: object, seen: set[FunctionType]) -> Iterator[str]:
    """Lines that differ whenever the value would compile differently. Raises TypeError if that cannot be told."""
    if isinstance(value, _PLAIN):
        yield repr(value)
    elif isinstance(value, tuple):
        yield f"{getattr(value, '_fields', 'tuple')} of {len(value)}"
        for item in value:
            yield from describe(item, seen)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype!r} {value.shape} {value.tobytes().hex()}"
    elif isinstance(value, CodeType):
        yield f"{value.co_code.hex()} {value.co_exceptiontable.hex()} {value.co_names} {value.co_varnames}"
        yield from describe(value.co_consts, seen)
    elif isinstance(value, FunctionType):
        yield f"{value.__module__}.{value.__qualname__}"
        if value not in seen:
            seen.add(value)
            yield from _describe_function(value, seen)
    elif hasattr(value, "__wrapped__"):  # Numba has wrapped a function.
        yield from describe((type(value).__name__, value.__wrapped__), seen)
    elif isinstance(value, type) and issubclass(value, tuple):
        yield f"{value.__qualname__} {getattr(value, '_fields', ())} {getattr(value, '_field_defaults', ())}"
    elif isinstance(value, type | ModuleType) and _PACKAGE not in getattr(
        value, "__module__", value.__name__
    ):
        yield value.__name__
    else:
        raise TypeError(f"A kernel may use only functions, numbers, tuples and arrays, and not {value!r}.")


def _describe_function(function: FunctionType, seen: set[FunctionType]) -> Iterator[str]:
    code, known = function.__code__, function.__globals__
    enclosed = tuple(cell.cell_contents for cell in function.__closure__ or ())
    # The decorators leave their arguments in the function's attributes.
    yield from describe((code, function.__defaults__, enclosed, tuple(vars(function).items())), seen)
    if function.__module__.endswith(".numba_internals"):
        return  # That file is part of every kernel's description.
    for name in _globals_in(code):
        yield from describe(known.get(name), seen)


def _globals_in(code: CodeType) -> Iterator[str]:
    yield from (each.argval for each in dis.get_instructions(code) if each.opname == "LOAD_GLOBAL")
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _globals_in(constant)
