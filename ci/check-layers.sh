#!/usr/bin/env bash
# Checks that includes point one way, as docs/architecture.md lays down.
set -euo pipefail
cd "$(dirname "$0")/.."

search="core solvers gp search"
declare -A may_use=(
  [core]="" [solvers]="core" [gp]="core solvers" [search]="$search"
  [bax]="$search" [lookahead]="$search" [bljes]="$search" [cagebo]="$search" [go]="core solvers"
  [neural]="$search bljes cagebo" [problems]="core" [report]="core" [repro]="core report"
  [methods]="$search bax lookahead bljes cagebo neural go" [tables]="core"
  [study]="$search go methods tables" [commands]="core tables study"
  [views]="$search bljes tables study" [cli]="core tables study commands views"
  [python]="study commands views"
)

faults=$(
  for folder in libs/*; do
    library=${folder#libs/}
    allowed="$library ${may_use[$library]?is not in ci/check-layers.sh}"
    grep -rnE '#include ["<]sonde/' "$folder" | grep -vE "#include .sonde/(${allowed// /|})/" || true
  done
  # Installed headers stand alone, and only one folder compiles against LibTorch.
  grep -nE '#include .*(internal/|<(fmt|nlohmann|boost|tbb|oneapi)/)' libs/*/include/sonde/*/*.h || true
  # The program and the binding use only what is installed of the study, and the experiments no study at all.
  grep -rnE '#include .sonde/(study|commands|views)/internal/' libs/cli libs/python || true
  grep -rnE '#include .sonde/(study|commands|views)/' experiments || true
  grep -rnE '#include <(torch|ATen|c10)/' libs experiments | grep -v '^libs/neural/torch/' || true
)
if [[ -n $faults ]]; then
  printf 'These includes break the layers of docs/architecture.md:\n%s\n' "$faults" >&2
  exit 1
fi
