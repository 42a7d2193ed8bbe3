#!/usr/bin/env bash
# Usage: lint.sh [PATTERN]
# Checks the layout of all C++ code, and all scripts, then runs clang-tidy on every target, or on
# those whose names match PATTERN.
set -euo pipefail
cd "$(dirname "$0")/.."

sources() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

sources '*.cc' '*.h' | xargs -0 clang-format-19 --dry-run --Werror
sources '*.sh' .ci/run | xargs -0 shellcheck --external-sources
ci/check-layers.sh
ci/check-links.py
# A Node.js that is not Debian's would not find Debian's modules.
NODE_PATH=/usr/share/nodejs eslint --format unix --max-warnings 0 libs/views/page
tsc --project libs/views/page

ci/python-env.sh
tools=build/python-env/bin
sources '*.py' '*.pyi' | xargs -0 $tools/ruff format --no-cache --diff --quiet
sources '*.py' '*.pyi' | xargs -0 $tools/ruff check --no-cache --quiet
sources '*.py' '*.pyi' ':!tests' | xargs -0 $tools/mypy --cache-dir build/mypy --no-error-summary

# Deprecations are left to the compiler: clang finds them inside the standard library.
rm -rf build/lint
cmake --preset lint -DSONDE_BUILD_PYTHON=ON -DPython_EXECUTABLE="$PWD/$tools/python" >/dev/null
sed -n 's/^ *"file": "\(.*\)".*/\1/p' build/lint/compile_commands.json | grep -v nanobind |
  grep -E "${1:-.}" | tr '\n' '\0' |
  xargs -0 -n 1 -P "${JOBS:-$(ci/count-processors.sh)}" clang-tidy-19 --quiet -p build/lint --config-file=.clang-tidy \
    --extra-arg=-Wno-unknown-warning-option --extra-arg=-Wno-deprecated-declarations \
    --extra-arg="-include$PWD/ci/lint-prelude.h" 2> >(grep -v 'warnings generated' >&2)
echo "The linters found nothing."
