# Every target sets up .venv itself. Paths are relative, so the checkout's may hold spaces.
# PYTHON only makes .venv: to change it, delete .venv.
PYTHON ?= python3
ARGS ?=
DEPTH ?= full

RUN := .venv/bin/python -m
READY := .venv/.ready

ASSURE := $(addprefix assure-,traceability coverage exploration fuzzing uptime mutation driving)

.PHONY: demo test test-kernel test-vcan lint bench assure $(ASSURE)

demo: $(READY)
	$(RUN) acsf_ctrl demo $(ARGS)

# The demo fills the compile cache, which each worker would otherwise do for itself.
test: $(READY)
	$(RUN) acsf_ctrl demo >/dev/null
	$(RUN) pytest --numprocesses 2 --dist loadfile $(ARGS)

test-kernel: $(READY)
	NUMBA_DISABLE_JIT=1 $(RUN) $(UNDER) pytest tests/kernel $(ARGS)

# The VM sees the checkout read-only, so pytest can keep no cache there, and plugins load slowly.
test-vcan: $(READY)
	hil/with-vcan $(RUN) pytest hil -p no:cacheprovider --disable-plugin-autoload $(ARGS)

lint: $(READY)
	$(RUN) ruff check
	$(RUN) ruff format --check
	$(RUN) mypy
	.venv/bin/lint-imports

bench: $(READY)
	$(RUN) pytest bench $(ARGS)

# docs/assurance.md says what each part shows. DEPTH=quick is the seeded part that CI runs.
assure: $(ASSURE)

assure-traceability: $(READY)
	$(RUN) pytest --quiet tests/assure/test_traceability.py

assure-coverage: $(READY)
	$(MAKE) test-kernel UNDER='coverage run -m' ARGS=--quiet
	$(RUN) coverage report

assure-exploration assure-fuzzing assure-uptime: assure-%: $(READY)
	$(RUN) tests.assure.$* --depth $(DEPTH) $(ARGS)

assure-driving: $(READY)
	$(RUN) tests.assure.driving --depth $(DEPTH) --jobs 2 $(ARGS)

assure-mutation: $(READY)
	$(RUN) tests.assure.mutation kernel --depth $(DEPTH) $(ARGS)
	$(RUN) tests.assure.mutation checker --depth $(DEPTH) $(ARGS)

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else \
	"Python 3.11 or later is needed: name one, as in `make demo PYTHON=python3.12`")'
	$(RUN) pip --version >/dev/null 2>&1 || $(PYTHON) -m venv --clear .venv
	$(RUN) pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[dev]'
	touch $@
