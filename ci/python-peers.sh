# shellcheck shell=bash
# Sourced by the benchmarks against other optimisers, with $build set. Enters their Python environment, in which
# each library uses one thread.
venv=${build:?}/peers/venv
[[ -x $venv/bin/pip ]] || python3 -m venv "$venv"

# The first two would tie OpenBLAS to another processor's kernels.
unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 RAYON_NUM_THREADS=1 SONDE_THREADS=1
export PATH="$venv/bin:$PATH" PYTHONDONTWRITEBYTECODE=1
