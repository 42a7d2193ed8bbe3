#!/usr/bin/env bash
# Usage: wheel.sh PYTHON
# Builds the wheel for this interpreter into build/dist, with the shared libraries that it needs inside.
set -euo pipefail
cd "$(dirname "$0")/.."
env=$PWD/build/wheel-env-$("$1" -c 'import sys; print(sys.implementation.cache_tag)')
ci/python-env.sh "$env" "$1"
export PATH="$env/bin:$PATH"

plain=$(mktemp -d)
trap 'rm -rf "$plain"' EXIT
pip wheel --verbose --disable-pip-version-check --no-deps --no-build-isolation --wheel-dir "$plain" \
  --config-settings build-dir=build/wheel .
auditwheel repair --strip --wheel-dir build/dist "$plain"/*.whl
