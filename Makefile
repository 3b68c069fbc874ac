PYTHON ?= python3
VENV ?= .venv
# GNPy pins other versions, and needs Python 3.11 or 3.12, so it has an environment of its own.
GNPY_PYTHON ?= $(PYTHON)
PIP = -m pip install --quiet --disable-pip-version-check

.PHONY: demo test lint benchmark examples

demo: $(VENV)/.installed
	$(VENV)/bin/spectrum-planner compare scenarios/boston-miami.toml

test: $(VENV)/.dev .venv-gnpy/.tried
	$(VENV)/bin/pytest -n 2 $(PYTEST_FLAGS)

lint: $(VENV)/.dev
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy

benchmark: $(VENV)/.dev
	$(VENV)/bin/python -m benchmarks

examples: $(VENV)/.installed
	$(VENV)/bin/spectrum-planner plan scenarios/boston-miami.toml --out reports/plan
	$(VENV)/bin/spectrum-planner compare scenarios/boston-miami.toml --out reports/compare
	$(VENV)/bin/spectrum-planner plan scenarios/coronet.toml --out reports/coronet
	$(VENV)/bin/spectrum-planner plan scenarios/quarter-1.toml --out reports/q1
	$(VENV)/bin/spectrum-planner plan scenarios/quarter-2.toml --from reports/q1/plan.json --max-moves 5 --out reports/q2
	$(VENV)/bin/spectrum-planner plan scenarios/protected.toml --out reports/protected
	cp reports/protected/spectrum.png reports/examples/protected.png
	cp reports/q2/changes.png reports/examples/quarter-2.png
	cp reports/plan/spectrum.png reports/examples/boston-miami.png
	cp reports/plan/report.pdf reports/examples/boston-miami-report.pdf
	cp reports/compare/report.pdf reports/examples/boston-miami-comparison.pdf
	cp reports/coronet/topology.png reports/examples/coronet.png

$(VENV)/bin/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(VENV)/bin/python
	$(VENV)/bin/python $(PIP) --editable .
	touch $@

$(VENV)/.dev: pyproject.toml | $(VENV)/bin/python
	$(VENV)/bin/python $(PIP) --editable ".[dev]"
	touch $@ $(VENV)/.installed

.venv-gnpy/.tried:
	$(GNPY_PYTHON) -m venv .venv-gnpy
	.venv-gnpy/bin/python $(PIP) gnpy==3.0.1 || echo "GNPy did not install, so its tests are skipped. Set GNPY_PYTHON."
	test ! -x .venv-gnpy/bin/gnpy-path-request || touch $@
