# The front door. Each target installs what it needs, configures and builds; `make help` lists them.

PRESET ?= release
JOBS ?= $(shell ci/count-processors.sh)
WERROR ?= OFF
PROFILE ?= quick
PREFIX ?= /usr/local
PYTHON ?= python3

BUILD := $(if $(filter release,$(PRESET)),build,build/$(PRESET))
COMPILE := cmake --build --preset $(PRESET) --parallel $(JOBS) --target

.PHONY: programs configure configure-python python wheel check-wheel install package paper-figures record record-pages check-latex check-pages check-alone check-threads check-kills test bench bench-calibration bench-peers bench-quality fuzz lint format clean help

programs: configure ## Build the programs into build/bin (the default)
	@$(COMPILE) sonde_programs

configure:
	@ci/install-packages.sh build optional
	@cmake --preset $(PRESET) -DSONDE_WERROR=$(WERROR) --log-level=WARNING >/dev/null

configure-python: configure
	@ci/python-env.sh
	@cmake --preset $(PRESET) -DSONDE_BUILD_PYTHON=ON -DPython_EXECUTABLE='$(CURDIR)/build/python-env/bin/python' \
	  --log-level=WARNING >/dev/null

python: configure-python ## Build the Python package for this processor, to use with PYTHONPATH=build/python
	@$(COMPILE) sonde_python

wheel: ## Make the Python package's wheel in build/dist [PYTHON=python3.12]
	@ci/install-packages.sh build python
	@CMAKE_BUILD_PARALLEL_LEVEL=$(JOBS) ci/wheel.sh '$(PYTHON)'

check-wheel: wheel ## As root: use the wheel in a minimal Debian 12 that has only Python, and on an old processor
	@ci/install-packages.sh bare
	@ci/check-wheel.sh

install: programs ## Install the programs, the libraries and the manual [PREFIX=/usr/local]
	@cmake --install $(BUILD) --prefix '$(PREFIX)'

package: ## Make a .deb of the portable build in build/portable
	@ci/install-packages.sh package
	@$(MAKE) --no-print-directory PRESET=portable programs
	@cd build/portable && cpack

paper-figures: programs ## Reproduce the papers [PROFILE=smoke|quick|paper] [PAPER=ps-bax] [JOBS=n]
	@ci/paper-figures.sh $(BUILD)/bin '$(PROFILE)' '$(JOBS)' $(PAPER)

record: ## Renew what is due in the committed record, from the last commit [PAPER=ps-bax] [ITEMS=fig2,fig3] [TRIALS=n]
	@ci/record.sh '$(JOBS)' '$(PAPER)' '$(ITEMS)' '$(TRIALS)'

record-pages: programs ## Rewrite the record's pages after a change of words, without running [PAPER=ps-bax]
	@for paper in $(or $(PAPER),$(notdir $(patsubst %/items.json,%,$(wildcard paper_figures/*/items.json)))); do \
	  $(BUILD)/bin/sonde-$$paper --rewrite paper_figures || exit; done

check-latex: ## Compile the tables and figures in paper_figures, and check that they fit an article's page
	@ci/install-packages.sh latex
	@ci/check-latex.sh paper_figures

check-pages: ## Open the pages in paper_figures in Chromium, as a laptop and as a phone [PICTURES=dir]
	@ci/install-packages.sh pages
	@ci/check-pages.py paper_figures $(if $(PICTURES),--pictures '$(PICTURES)')

check-alone: ## Check that each file of the libraries, and each installed header, compiles alone
	@ci/install-packages.sh build optional python
	@ci/check-alone.py $(JOBS)

check-threads: ## Run the tests of a study's threads under the thread sanitizer
	@$(MAKE) --no-print-directory PRESET=threads configure
	@cmake --build --preset threads --parallel $(JOBS) --target study_test commands_test
	@for library in study commands; do \
	  setarch --addr-no-randomize build/threads/tests/$$library/$${library}_test --gtest_filter='Threads.*' || exit; done

check-kills: configure ## Kill `sonde run` and `sonde tell` many times, and check that no result is lost [KILLS=10000]
	@$(COMPILE) end_to_end_test
	@SONDE_KILLS='$(or $(KILLS),10000)' $(BUILD)/tests/end_to_end/end_to_end_test --gtest_filter='Kills.*'

test: configure ## Build and run the tests [PRESET=release|portable|sanitizers]
	@ci/install-packages.sh test || echo "The tests that need those packages are skipped." >&2
	@$(if $(filter release portable,$(PRESET)),$(MAKE) --no-print-directory configure-python || \
	  echo "The tests of the Python package are skipped." >&2)
	@$(COMPILE) all
	@ctest --preset $(PRESET) --parallel $(JOBS)

bench: configure ## Run the benchmarks, on one thread [FILTER=regex]
	@$(COMPILE) sonde-bench
	@$(BUILD)/bin/sonde-bench $(if $(FILTER),'--benchmark_filter=$(FILTER)')

bench-calibration: configure ## Judge intervals, expected accuracy and gain, and suspects [SEEDS=20]
	@$(COMPILE) sonde-calibration
	@$(BUILD)/bin/sonde-calibration '$(or $(SEEDS),20)' $(BUILD)/calibration.csv

bench-peers: configure-python ## Compare with BoTorch, botorch-rust, Optuna and cma, from PyPI [FILTER=regex]
	@$(COMPILE) sonde-peers sonde_python
	@ci/bench-peers.sh $(BUILD) '$(FILTER)'

bench-quality: configure ## Compare the answers with those of eight other optimisers [FILTER=regex] [SEED=1]
	@ci/install-packages.sh python quality
	@$(COMPILE) sonde sonde-quality
	@ci/bench-quality.sh $(BUILD) --families='$(FILTER)' --first-seed='$(or $(SEED),1)' --jobs='$(JOBS)'

fuzz: ## Fuzz the readers of users' files under sanitizers [SECONDS=600 each]
	@ci/install-packages.sh build fuzz
	@JOBS=$(JOBS) ci/fuzz.sh $(SECONDS)

lint: ## Run clang-format, clang-tidy, shellcheck, ruff, mypy, ESLint and tsc [FILTER=regex of targets]
	@ci/install-packages.sh build optional lint python
	@JOBS=$(JOBS) ci/lint.sh '$(FILTER)'

format: ## Lay out all C++ code
	@ci/install-packages.sh lint
	@git ls-files -z --cached --others --exclude-standard '*.cc' '*.h' | xargs -0 clang-format-19 -i

clean: ## Remove the build; results in paper_figures/output stay
	rm -rf build

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-17s %s\n", $$1, $$2}' $(MAKEFILE_LIST)
