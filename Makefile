# Each target builds the environment that it needs. Choose an interpreter with PYTHON=python3.13.
PYTHON ?= python3
VENV ?= .venv-$(shell $(PYTHON) -c 'import sys; print("%d.%d" % sys.version_info[:2])')
BIN := $(VENV)/bin

.PHONY: demo test soak bench tune notebooks

demo: $(VENV)/has-core
	$(BIN)/python examples/legendre.py

test: $(VENV)/has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python -m pytest -q

# For example: make soak CASES=50000, or make soak MINUTES=10 SEED=7 ONLY=residues,balls
soak: $(VENV)/has-core
	$(BIN)/python -m tests.soak $(if $(CASES),--cases $(CASES)) $(if $(MINUTES),--minutes $(MINUTES)) \
		$(if $(SEED),--seed $(SEED)) $(if $(ONLY),--only $(ONLY))

bench: $(VENV)/has-bench
	$(BIN)/python -m benchmarks $(ARGS)

tune: $(VENV)/has-bench
	$(BIN)/python -m benchmarks tune

notebooks: $(VENV)/has-test
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/jupyter execute --inplace notebooks/*.ipynb

$(VENV)/has-core: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/has-%: $(VENV)/has-core
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
