#!/usr/bin/env bash
# Usage, from the checkout: sbatch --array 0-LAST experiments/slurm/array.sh PROGRAM [FLAG...]
#SBATCH --job-name=sonde
#SBATCH --mem-per-cpu=2G
set -euo pipefail
program=${1:?name a program, such as sonde-go}
shift
shard=$((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN))/$((SLURM_ARRAY_TASK_MAX - SLURM_ARRAY_TASK_MIN + 1))
exec "build/bin/$program" --shard "$shard" --jobs "${SLURM_CPUS_PER_TASK:-1}" "$@"
