#!/usr/bin/env bash
# Usage: paper-figures.sh BIN_DIR PROFILE JOBS [PAPER]
# Runs every paper's program, or PAPER's. They write paper_figures/output/PROFILE. One that fails does not
# stop the others. The PROFILE `record` is `paper`, cut to a budget and published in paper_figures.
set -euo pipefail
if (($# < 3 || $# > 4)); then
  echo "Usage: $0 BIN_DIR PROFILE JOBS [PAPER]" >&2
  exit 2
fi
bin=$(realpath "$1") profile=$2 jobs=$3
cd "$(dirname "$0")/.."

mapfile -t papers < <(sed -n 's/^sonde_add_experiment(sonde-\([a-z0-9-]*\).*/\1/p' experiments/*/CMakeLists.txt)
if (($# == 4)); then
  if [[ " ${papers[*]} " != *" $4 "* ]]; then
    echo "Unknown paper '$4'. The choices are: ${papers[*]}" >&2
    exit 2
  fi
  papers=("$4")
fi

# Core-hours of the record.
declare -A hours=([ps-bax]=3 [bljes]=2.2 [go]=4.7 [mlmc]=1.6 [cagebo]=1.2)
is_record=false
[[ $profile != record ]] || is_record=true profile=paper

status=0
for paper in "${papers[@]}"; do
  echo "== $paper, $profile profile"
  flags=(--profile "$profile" --jobs "$jobs")
  ! $is_record || flags+=(--hours "${hours[$paper]:-1}" --publish paper_figures)
  "$bin/sonde-$paper" "${flags[@]}" || status=$?
done
page=paper_figures/output/$profile/index.html
[[ ! -f $page ]] || echo "Open $PWD/$page"
exit "$status"
