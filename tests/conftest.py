import json
from collections import defaultdict
from importlib import import_module
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from spectrum_planner.algorithms.search.state import FEATURES
from spectrum_planner.cli.app import run
from spectrum_planner.planning.precompile import compile_parts, compile_search, parts
from tests.support.kernels import ADVICE, kernels_of_warm, loaded_kernels

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="run only the first two seeds of each seeded test")


def pytest_collection_modifyitems(config, items):
    seeds = defaultdict(list)

    def is_quick(item):
        seed = item.callspec.params.get("seed") if hasattr(item, "callspec") else None
        if seed not in (known := seeds[item.nodeid.partition("[")[0]]):
            known.append(seed)
        return seed in known[:2]

    if config.getoption("--quick"):
        items[:] = filter(is_quick, items)


class Ran(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs the command in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments):
        capsys.readouterr()
        return Ran(run(list(map(str, arguments))), *capsys.readouterr())

    return invoke


@pytest.fixture
def unlisted_routes(monkeypatch):
    """Even a tiny mesh has its routes found by prices and searches, as a large one does."""
    monkeypatch.setattr("spectrum_planner.routing.allowed._FEW_EACH", 1)
    monkeypatch.setattr("spectrum_planner.routing.allowed._FEW_IN_ALL", 0)


@pytest.fixture
def unlisted_options(unlisted_routes, monkeypatch):
    """The options of protected and regenerated requests are found by prices too."""
    for name in ("_ROUTES_IN_ALL", "_ROUTES_EACH"):
        monkeypatch.setattr(f"spectrum_planner.problem.build.request_options.{name}", 0)


@pytest.fixture
def never_listed(unlisted_routes, monkeypatch):
    """Nor may CP-SAT list them."""
    monkeypatch.setattr("spectrum_planner.algorithms.exact.solver._MOST_LISTED", 0)


@pytest.fixture
def brief_descent(monkeypatch):
    """The least spectrum of a tiny mesh is found at once. Where it cannot be proved, stop trying sooner."""
    module = import_module("spectrum_planner.planning.objectives.least_spectrum")
    monkeypatch.setattr(module, "_UNTIMED_ROUNDS", 3)
    monkeypatch.setattr(module, "_WORK_EACH", 1e4)


def pytest_sessionstart(session):
    """Before a run on several cores, each core compiles its share, rather than each of them everything."""
    if cores := session.config.getoption("numprocesses", None):
        list(compile_parts(parts(every_search=False), cores))


@pytest.fixture(scope="session", autouse=True)
def kernels(request):
    """With every feature compiled in, no test waits for a search of its own.

    A run on several cores ends with a check that no test needed a kernel which `warm` leaves out.
    """
    compile_search(dict.fromkeys(FEATURES, True))
    yield
    if hasattr(request.config, "workerinput"):
        assert loaded_kernels() - kernels_of_warm() == set(), ADVICE
