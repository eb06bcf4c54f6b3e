# Every target sets up .venv first. Only `make bench` changes a tracked file.
COMMA := ,
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
# Without isolation, a second build compiles only what changed.
INSTALL := PATH="$(abspath $(BIN)):$$PATH" $(PIP) --no-build-isolation --editable

# The newest CUDA release that the NVIDIA driver runs, or nothing.
DRIVER := $(shell nvidia-smi 2>/dev/null | sed -n 's/.*CUDA[A-Z ]*Version: *\([0-9]*\).*/\1/p' | head -1)
# CUDA 13 needs driver 580 and a GPU of compute capability 7.5.
OLD_GPU := $(shell nvidia-smi --query-gpu=compute_cap --format=csv,noheader 2>/dev/null | awk '$$1 + 0 < 7.5')
CUDA := $(if $(or $(filter 11 12,$(DRIVER)),$(OLD_GPU)),cuda12,cuda13)
LINUX := $(filter Linux,$(shell uname -s))

NATIVE := $(wildcard ksa/kernels/*/*.h ksa/kernels/*/*/*.h ksa/kernels/*/*.cpp ksa/kernels/*/*/*.cpp)
FORMATTED := $(NATIVE) $(wildcard ksa/kernels/cuda/* benchmarks/*.cpp tests/*/*/*.cpp)

.PHONY: tables install test lint gpu-check bench clean

tables: $(VENV)/.ksa
	@$(BIN)/ksa reproduce-tables $(ARGS)

install: $(VENV)/.ksa

test: $(VENV)/.test
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: $(VENV)/.test
	@$(PIP) --group lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@$(BIN)/clang-format --dry-run --Werror $(FORMATTED)
	$(BIN)/mypy

gpu-check: $(VENV)/.test
	@$(BIN)/python -m benchmarks.gpu_check build/gpu-check.md

bench: $(VENV)/.test
	$(BIN)/python -m benchmarks $(ARGS)

clean:
	rm -rf build $(VENV)

# A step leaves its stamp only once it has succeeded, so the next make repeats one that failed.
$(BIN)/python:

$(VENV)/.ksa: pyproject.toml CMakeLists.txt $(NATIVE) $(BIN)/python
	@if [ -e $@ -a -x $(BIN)/python ]; then python=$(BIN)/python; else python="$(PYTHON)"; fi; \
		$$python scripts/prepare.py $(VENV)
	@echo "Building ksa in $(VENV); this takes a minute or two." >&2
	@$(PIP) --group build
	@$(INSTALL) '.$(if $(DRIVER),[$(CUDA)])'
	@$(BIN)/python -m compileall -q ksa
	@touch $@

# The tests compile and run the CUDA sources even without a GPU.
$(VENV)/.test: $(VENV)/.ksa
	@echo "Installing what the tests need." >&2
	@$(INSTALL) '.[bench,cluster$(if $(LINUX),$(COMMA)$(CUDA))]' \
		--group test $(if $(LINUX),--group headers-$(CUDA))
	@touch $@
