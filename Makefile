# Without PYTHON=, an existing .venv keeps the Python that it has.
PYTHON ?= $(if $(wildcard .venv/bin/python),.venv/bin/python,python3)
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --constraint requirements.lock
FOLDERS := conf data metrics models runner

# Editors and mypy cannot follow the mapping of the five folders to one package, but they follow links.
link_folders = mkdir -p $(1)/tsrepro && $(foreach folder,$(FOLDERS),ln -sfn ../../../$(folder) $(1)/tsrepro/$(folder);)

.PHONY: always install demo test test-engines test-kills test-lowest test-newest test-browser test-chronos test-gpu lint bench reproduce reference check calibrate lock clean

install: .venv/installed

# Says at once if PYTHON will not do. The file changes, and so .venv is made anew, only if PYTHON is another one.
.venv/python: always
	@$(PYTHON) .ci/python.py $@

.venv/installed: .venv/python requirements.lock pyproject.toml
	$(PIP) --editable '.[dev]'
	$(call link_folders,.venv/types)
	$(BIN)/python -m compileall -q $(FOLDERS)
	echo '$(CURDIR)/.venv/types' > "$$($(BIN)/python -c 'import site; print(site.getsitepackages()[0])')/tsrepro-links.pth"
	touch $@

.venv/extras: .venv/installed
	$(PIP) --editable '.[browser,optuna,ray,submitit]'
	touch $@

demo: install
	$(BIN)/tsrepro demo

test: install
	$(BIN)/pytest --numprocesses=2 --dist=worksteal

# Ray, submitit and Optuna.
test-engines: .venv/extras
	$(BIN)/pytest tests/engines

# Thirty kills of a parallel sweep.
test-kills: install
	$(BIN)/pytest tests/kills

# A job, a sweep and the report at the lowest versions that pyproject.toml admits, in an environment of their own.
test-lowest: install
	$(PYTHON) -m venv --clear build/lowest
	$(BIN)/python tests/lowest.py > build/lowest/pins.txt
	build/lowest/bin/pip install --quiet --no-compile --requirement build/lowest/pins.txt
	build/lowest/bin/pip install --quiet --no-deps .
	cd build/lowest && bin/tsrepro -m model=ar,svr,elman,sklearn hydra/launcher=joblib && bin/tsrepro sync && bin/tsrepro report reference=true

# The tests at the newest versions that pyproject.toml admits, in an environment of their own.
test-newest:
	$(PYTHON) -m venv --clear build/newest
	build/newest/bin/pip install --quiet --editable '.[dev]'
	build/newest/bin/pytest --numprocesses=2 --dist=worksteal

# Needs chromium and chromedriver. Leaves its screenshots in build/.
test-browser: .venv/extras
	$(BIN)/pytest tests/browser

# The real pretrained model amazon/chronos-bolt-tiny, which is downloaded on first use.
test-chronos: install
	$(PIP) --editable '.[chronos]'
	$(BIN)/pytest tests/chronos

# Needs a CUDA device. `make test` runs the same jobs on a stand-in.
test-gpu: install
	$(BIN)/pytest tests/gpu

build/types/tsrepro:
	$(call link_folders,build/types)

lint: install build/types/tsrepro
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy build/types/tsrepro run.py

bench: install
	$(BIN)/pytest tests/benchmarks --capture=no --quiet

# Every job that has a reference record, with the repeats that it had.
reproduce: install
	$(BIN)/tsrepro reproduce paper=all reading=all budget=paper repeats=recorded
	$(MAKE) reference

reference: install
	$(BIN)/tsrepro report reference=update copy_to=outputs/reference

check: install
	$(BIN)/tsrepro check paper=all

# After a deliberate change to a method's numbers, or to what the check runs.
calibrate: install
	$(BIN)/tsrepro check paper=all calibrate=6

# Pins what .venv holds now. Dropping torch's "+cpu" lets every platform take its own build.
lock: .venv/extras
	$(PIP) --editable '.[chronos]'
	$(BIN)/pip freeze --all --exclude-editable --exclude pip | sed 's/^\(torch==[0-9.]*\).*/\1/' > requirements.lock

clean:
	rm -rf build dist
	find $(FOLDERS) tests -name __pycache__ -prune -exec rm -rf {} +
