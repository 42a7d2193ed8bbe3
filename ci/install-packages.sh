#!/usr/bin/env bash
# Usage: install-packages.sh GROUP...
# Installs whichever packages of these groups of third_party/debian-packages.txt are missing. A package of the
# group `optional` that cannot be installed is reported, and is no failure.
set -euo pipefail
root="$(dirname "$0")/.."
# The optional packages that failed before, so that not every `make` waits for apt or asks for a password.
given_up=build/packages-given-up.txt

if ! command -v apt-get >/dev/null; then
  echo "This is not a Debian system, so nothing is installed for you. If a step fails, it names" \
    "what is missing; third_party/debian-packages.txt lists all that sonde needs." >&2
  exit 0
fi

needed=() optional=() left_out=()
declare -A purposes
while read -r group package _ purpose; do
  [[ " $* " == *" $group "* ]] || continue
  [[ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" != installed ]] || continue
  purposes[$package]=$purpose
  if [[ $group != optional ]]; then
    needed+=("$package")
  elif grep -qsxF "$package" "$root/$given_up"; then
    left_out+=("$package")
  else
    optional+=("$package")
  fi
done <"$root/third_party/debian-packages.txt"

# Usage: announce HEADING PACKAGE...
announce() {
  (($# > 1)) || return 0
  echo "$1" >&2
  local package
  for package in "${@:2}"; do printf '  %-24s %s\n' "$package" "${purposes[$package]}" >&2; done
}

as_root=()
can_be_root() {
  (($(id -u) != 0)) || return 0
  if ! command -v sudo >/dev/null; then
    echo "That takes root, and there is no sudo." >&2
    return 1
  fi
  echo "That takes root, so apt-get runs through sudo." >&2
  as_root=(sudo)
  sudo true
}

apt_install() {
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >&2
}

give_up() {
  left_out+=("$@")
  # In a checkout that cannot be written to, the next run tries again.
  { mkdir -p "$root/build" && printf '%s\n' "$@" >>"$root/$given_up"; } 2>/dev/null || true
}

if ((${#needed[@]} + ${#optional[@]})); then
  announce "These Debian packages are needed and will be installed:" "${needed[@]}"
  announce "These optional ones will be installed if they can be:" "${optional[@]}"
  if can_be_root; then
    # One source that cannot be reached fails the update, though the others may have every package.
    "${as_root[@]}" apt-get update -qq || true
    ((${#needed[@]} == 0)) || apt_install "${needed[@]}"
    # One at a time, because apt installs none of a list if it lacks one.
    for package in "${optional[@]}"; do apt_install --no-remove "$package" || give_up "$package"; done
  elif ((${#needed[@]})); then
    echo "As root, run: apt-get install ${needed[*]}" >&2
    exit 1
  else
    give_up "${optional[@]}"
  fi
fi

announce "Going on without these optional packages, which could not be installed:" "${left_out[@]}"
((${#left_out[@]} == 0)) || echo "To have them, install them yourself, or delete $given_up to try again." >&2
