#!/usr/bin/env bash
# Usage: bench-peers.sh BUILD_DIR [TASK_PATTERN]
# Measures the peers and sonde on the same inputs, one thread each, and writes BUILD_DIR/peers/results.
set -euo pipefail
build=$(realpath "$1") pattern=${2:-.}
cd "$(dirname "$0")/.."
source ci/python-peers.sh
cd experiments/peers
results=$build/peers/results

rm -rf "$results"
mkdir -p "$results"
export PYTHONPATH=$build/python

# Usage: measure PEER PACKAGE...
measure() {
  echo "== $1"
  if ! pip install --quiet "${@:2}" </dev/null; then
    echo "$1 could not be installed." >>"$results/notices.txt"
  elif ! python measure.py "$1" "$results" </dev/null; then
    echo "$1 failed." >>"$results/notices.txt"
  fi
}

# Usage: table NAME PACKAGES ARGUMENT...
# If the pattern asks for it, runs NAME.py, which prints its own table.
table() {
  [[ $1 =~ $pattern ]] || return 0
  # shellcheck disable=SC2086 # PACKAGES is a list.
  pip install --quiet $2
  python "$1.py" "${@:3}" | tee "$results/$1.md"
}

if "$build/bin/sonde-peers" inputs "$results" "$pattern"; then
  while read -r -a packages; do
    measure "${packages[0]%==*}" "${packages[@]}"
  done < <(grep -v '^#' packages.txt)
  measure sonde-optuna "$(grep -o '^optuna==[^ ]*' packages.txt)"
  measure sonde-python numpy
  "$build/bin/sonde-peers" compare "$results" "$pattern"
elif (($? != 3)); then
  exit 1
fi
table builds numpy "$build"
table cluster "numpy $(grep -o '^distributed==[^ ]*' ../../third_party/python-packages.txt)"
table scale numpy "$build/bin/sonde"
# TuRBO takes hours, so only a pattern that names this table gets it.
[[ $pattern != *batches* ]] || table batches "$(grep -E '^(botorch|cma)==' packages.txt)" "$results"
[[ -n $(ls -A "$results") ]] || {
  echo "No task's name matches $pattern." >&2
  exit 2
}
