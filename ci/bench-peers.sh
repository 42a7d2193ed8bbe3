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
"$build/bin/sonde-peers" inputs "$results" "$pattern"

while read -r -a packages; do
  peer=${packages[0]}
  echo "== $peer"
  if ! pip install --quiet "${packages[@]}" </dev/null; then
    echo "$peer could not be installed." >>"$results/notices.txt"
  elif ! python measure.py "${peer%==*}" "$results" </dev/null; then
    echo "$peer failed." >>"$results/notices.txt"
  fi
done < <(grep -v '^#' packages.txt)
"$build/bin/sonde-peers" compare "$results" "$pattern"
