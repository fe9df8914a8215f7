# Each target builds the environment that it needs. Choose an interpreter with PYTHON=python3.13.
PYTHON ?= python3
VENV ?= .venv-$(shell $(PYTHON) -c 'import sys; print("%d.%d" % sys.version_info[:2])')
BIN := $(VENV)/bin
C_SOURCES := $(wildcard holosym/kernel/c/*.[ch])
ASAN_RUNTIME ?= $(shell $(CC) -print-file-name=libasan.so)
SANITIZED := $(VENV)/sanitized

.PHONY: demo kernel test sanitize soak bench tune notebooks

demo: kernel
	$(BIN)/python examples/legendre.py

kernel: $(VENV)/kernel-lenient

test: $(VENV)/has-test $(VENV)/kernel-strict
	$(BIN)/clang-format --dry-run --Werror $(C_SOURCES)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	HOLOSYM_BUILD=strict $(BIN)/python -m pytest -q
	$(MAKE) sanitize

# The kernel's tests, on a copy of the package that is built with the sanitizers.
sanitize: export HOLOSYM_BUILD = sanitized
sanitize: $(VENV)/has-test
	rm -rf $(SANITIZED)
	$(BIN)/python setup.py --quiet build --parallel 3 --build-base $(SANITIZED) --build-lib $(SANITIZED)
	LD_PRELOAD=$(ASAN_RUNTIME) ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
	PYTHONMALLOC=malloc $(BIN)/python -m pytest -q --capture=sys -o pythonpath=$(SANITIZED) tests/kernel

# For example: make soak CASES=50000, or make soak MINUTES=10 SEED=7 ONLY=residues,balls
soak: kernel
	$(BIN)/python -m tests.soak $(if $(CASES),--cases $(CASES)) $(if $(MINUTES),--minutes $(MINUTES)) \
		$(if $(SEED),--seed $(SEED)) $(if $(ONLY),--only $(ONLY))

bench: $(VENV)/has-bench kernel
	$(BIN)/python -m benchmarks $(ARGS)

tune: $(VENV)/has-bench kernel
	$(BIN)/python -m benchmarks tune

notebooks: $(VENV)/has-test kernel
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/jupyter execute --inplace notebooks/*.ipynb

$(VENV)/kernel-%: $(VENV)/has-core setup.py holosym/kernel/c $(C_SOURCES)
	HOLOSYM_BUILD=$* $(BIN)/python setup.py --quiet build_ext --inplace --parallel 3
	touch $@

$(VENV)/has-core: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	HOLOSYM_BUILD=none $(BIN)/python -m pip install --quiet --editable . 'setuptools>=68'
	touch $@

$(VENV)/has-%: $(VENV)/has-core
	HOLOSYM_BUILD=none $(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
