#!/usr/bin/env bash
# Usage: python-env.sh [FOLDER [PYTHON]]
# Makes FOLDER, by default build/python-env, an environment with the packages of third_party/python-packages.txt.
set -euo pipefail
cd "$(dirname "$0")/.."
env=${1:-build/python-env}
list=third_party/python-packages.txt

# The copy of the list says that all of it is installed.
cmp --silent $list "$env/installed.txt" && exit
ci/install-packages.sh python
echo "Installing the packages of $list from PyPI into $env." >&2
[[ -x $env/bin/pip ]] || "${2:-python3}" -m venv "$env"
"$env/bin/pip" install --quiet --disable-pip-version-check --requirement $list
cp $list "$env/installed.txt"
