# Needs Python 3.11 or later. Everything is installed into .venv, at the pinned versions.
PYTHON ?= python3
CORES ?= 8
BIN := .venv/bin
SNAKEMAKE := $(BIN)/snakemake --cores $(CORES)

.PHONY: reproduce quick extended robustness ablation test lint minepy bench levels notebooks publish

reproduce: .venv/has-paper
	$(SNAKEMAKE)

quick extended robustness ablation: .venv/has-paper
	$(SNAKEMAKE) --configfile configs/$@.yaml

test: .venv/has-dev
	$(BIN)/pytest

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile rules
	$(BIN)/snakemake --lint

minepy: .venv/has-paper
	sh scripts/build_minepy.sh $(BIN)/python

bench: minepy
	$(BIN)/python -m benchmarks.speed

levels: .venv/has-paper
	$(BIN)/python -m benchmarks.levels

notebooks: .venv/has-notebooks
	$(BIN)/jupyter lab notebooks/

publish: .venv/has-paper
	$(BIN)/python -m figures.publish paper extended robustness ablation

.venv/has-dev .venv/has-notebooks: .venv/has-paper
.venv/has-%: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check \
		--constraint constraints.txt --editable ".[$*]"
	touch $@

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Set PYTHON to 3.11 or later.")'
	$(PYTHON) -m venv .venv
