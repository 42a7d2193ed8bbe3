#!/usr/bin/env bash
# Usage: install-packages.sh GROUP...
# Installs whichever packages of these groups of third_party/debian-packages.txt are missing.
set -euo pipefail
list="$(dirname "$0")/../third_party/debian-packages.txt"

if ! command -v apt-get >/dev/null; then
  echo "This is not a Debian system, so nothing is installed for you. If a step fails, it names" \
    "what is missing; third_party/debian-packages.txt lists all that sonde needs." >&2
  exit 0
fi

missing=()
while read -r group package _ purpose; do
  [[ " $* " == *" $group "* ]] || continue
  if [[ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" != installed ]]; then
    ((${#missing[@]})) || echo "These Debian packages are needed and will be installed:" >&2
    printf '  %-24s %s\n' "$package" "$purpose" >&2
    missing+=("$package")
  fi
done <"$list"
((${#missing[@]})) || exit 0

as_root=()
if ((EUID != 0)); then
  if ! command -v sudo >/dev/null; then
    echo "That takes root, and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
    exit 1
  fi
  echo "That takes root, so apt-get runs through sudo." >&2
  as_root=(sudo)
fi
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
  apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
