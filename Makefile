# Needs only Python 3.11 or later. uv is installed into .uv/, and makes .venv/ from uv.lock.
PYTHON ?= python3
UV_VERSION = 0.13.15
UV = .uv/bin/uv
PYTEST = $(UV) run --locked pytest -n logical --maxprocesses 8
export UV_PYTHON ?= $(PYTHON)
# Otherwise each of the many processes that a build starts would compile its imports afresh.
ifdef PYTHONDONTWRITEBYTECODE
export UV_COMPILE_BYTECODE = 1
endif

.PHONY: book test test-library lint

# For example: make book ARGS="--profile quick -p seed 7"
book: $(UV)
	$(UV) run --locked --no-dev --extra site --extra pywake \
		$(if $(filter --pdf,$(ARGS)),--extra pdf) wflo build $(ARGS)

# For example: make test ARGS="tests/test_wakes.py". With -n 0 it is one process, as a debugger needs.
test: $(UV)
	$(PYTEST) $(ARGS)

# Everything but the tests of the book, and of the tools that build it.
test-library: $(UV)
	$(PYTEST) --ignore tests/book --ignore tests/book_tools $(ARGS)

lint: $(UV)
	$(UV) run --locked ruff check
	$(UV) run --locked ruff format --check
	$(UV) run --locked mypy

# Debian's Python may come with pip and no venv; others with venv and a pip that is not ours to use.
$(UV):
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "wflo needs Python 3.11 or later: try make PYTHON=python3.11")'
	@$(PYTHON) -c 'import platform, sys; sys.exit(sys.version_info >= (3, 14) and (sys.platform, platform.machine()) == ("darwin", "x86_64") and "On an Intel Mac, numba needs Python 3.11 to 3.13: try make PYTHON=python3.13")'
	if $(PYTHON) -m venv --clear .uv; then .uv/bin/python -m pip install --quiet uv==$(UV_VERSION); \
	else rm -rf .uv && $(PYTHON) -m pip install --quiet --target .uv uv==$(UV_VERSION); fi
