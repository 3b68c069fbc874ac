"""The examples in the docstrings, run against the package wherever it is installed."""

import doctest
from importlib import import_module
from pathlib import Path

import pytest

import spectrum_planner

PACKAGE = Path(spectrum_planner.__file__).parent
WITH_EXAMPLES = sorted(
    ".".join(source.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
    for source in PACKAGE.rglob("*.py")
    if ">>>" in source.read_text(encoding="utf-8")
)
ALGORITHMS = [
    "exact.solver",
    "fair.homing_capped",
    "fair.homing_equal",
    "fair.hub_routing",
    "fair.line",
    "fair.shares",
    "greedy.first_fit",
    "line.circular_cut",
    "line.flow_fba",
    "line.max_small",
    "line.paging_fba",
    "line.proper_fsap",
    "line.uniform_ptas",
    "packing.packer",
    "search.improve",
]


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_examples_give_what_they_show(name):
    results = doctest.testmod(import_module(name), verbose=False)
    assert results.attempted and not results.failed


@pytest.mark.parametrize("name", ALGORITHMS)
def test_an_algorithm_opens_with_its_description_and_an_example(name):
    module = import_module(f"spectrum_planner.algorithms.{name}")
    assert module.__name__ in WITH_EXAMPLES
    for part in ("Problem:", "Guarantee:", "Cost:", "Source:", "Example:", ">>>"):
        assert f"\n{part} " in module.__doc__
