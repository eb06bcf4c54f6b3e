# Every target sets up its environment first. Only `make bench` changes a tracked file.
PYTHON ?= python3
export VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# An environment keeps the Python that made it.
SET_UP := $(if $(realpath $(BIN)/python),$(BIN)/python,$(PYTHON)) -m scripts.make
FORMATTED := $(shell find ksa benchmarks tests -name '*.h' -o -name '*.cpp' -o -name '*.cu*')

.PHONY: tables serve test install install-tests lint check-dependencies gpu-check bench wheels check-wheels test-windows clean

tables serve test install install-tests:
	@$(SET_UP) $@ $(if $(filter tables serve test,$@),$(ARGS))

lint: install-tests
	@$(PIP) --group lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@$(BIN)/clang-format --dry-run --Werror $(FORMATTED)
	$(BIN)/mypy

check-dependencies: install
	@$(PIP) --group resolve
	@$(BIN)/python -m scripts.dependencies

gpu-check: install-tests
	@$(BIN)/python -m benchmarks.gpu_check build/gpu-check.md

bench: install-tests
	@$(PIP) --group peers
	$(BIN)/python -m benchmarks $(ARGS)

wheels: install
	@$(PIP) --group wheels
	@$(BIN)/python -m scripts.wheels.build $(ARGS)

check-wheels: install
	@$(BIN)/python -m scripts.wheels.check $(ARGS)

test-windows: install
	@$(MAKE) --no-print-directory wheels ARGS=windows
	@$(BIN)/python -m scripts.wheels.windows_tests $(ARGS)

clean:
	rm -rf build dist $(VENV)
