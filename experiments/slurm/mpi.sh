#!/usr/bin/env bash
# Usage, from the checkout: sbatch --ntasks N experiments/slurm/mpi.sh PROGRAM [FLAG...]
#SBATCH --job-name=sonde
#SBATCH --mem-per-cpu=2G
set -euo pipefail
program=${1:?name a program, such as sonde-go}
shift
exec srun --mpi=pmix "build/bin/$program" --jobs "${SLURM_CPUS_PER_TASK:-1}" "$@"
