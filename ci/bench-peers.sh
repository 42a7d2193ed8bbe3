#!/usr/bin/env bash
# Usage: bench-peers.sh BUILD_DIR [TASK_PATTERN]
# Measures the peers and sonde on the same inputs, one thread each, and writes BUILD_DIR/peers/results.
set -euo pipefail
build=$(realpath "$1") pattern=${2:-.}
cd "$(dirname "$0")/../experiments/peers"
venv=$build/peers/venv results=$build/peers/results

[[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
rm -rf "$results"
"$build/bin/sonde-peers" inputs "$results" "$pattern"

# The first two would tie OpenBLAS to another processor's kernels.
unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 RAYON_NUM_THREADS=1
export PATH="$venv/bin:$PATH" PYTHONDONTWRITEBYTECODE=1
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
