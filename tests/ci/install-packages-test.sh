#!/usr/bin/env bash
# Runs a copy of ci/install-packages.sh with mocks of apt-get, dpkg-query, id and sudo. The real ones are not
# on its PATH.
set -euo pipefail
source_dir=$(realpath "$(dirname "$0")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
optional=(libtorch-dev libopenblas0-pthread libopenmpi-dev coinor-libcbc-dev)

mock() {
  { echo "#!$BASH" && cat; } >"bin/$1"
  chmod +x "bin/$1"
}

# Usage: scenario NAME MISSING_PACKAGE...
# Makes a machine on which we are root, and apt has every package that is not named in the file `lacking`.
scenario() {
  name=$1
  cd "$(mktemp -d -p "$scratch")"
  mkdir bin ci third_party
  cp "$source_dir/ci/install-packages.sh" ci
  cp "$source_dir/third_party/debian-packages.txt" third_party
  for tool in bash dirname env grep mkdir; do ln -s "$(type -P "$tool")" bin; done
  printf '%s\n' "${@:2}" >missing
  touch installed lacking calls
  mock id <<<'echo 0'
  mock dpkg-query <<'END'
if grep -qxF "${*: -1}" missing && ! grep -qxF "${*: -1}" installed; then exit 1; fi
printf installed
END
  mock apt-get <<'END'
echo "apt-get $*" >>calls
[[ ! -e offline ]] || exit 100
[[ $1 == install ]] || exit 0
if printf '%s\n' "$@" | grep -qxFf lacking; then exit 100; fi
printf '%s\n' "${@:2}" | grep -v '^-' >>installed
END
}

fail() {
  printf '%s: %s. The output was:\n%s\n' "$name" "$1" "$(cat output)" >&2
  exit 1
}

expect_status() {
  local status=0
  PATH=$PWD/bin ci/install-packages.sh build optional >output 2>&1 || status=$?
  ((status == $1)) || fail "the status is $status, not $1"
}

expect_installed() { [[ $(xargs <installed) == "$*" ]] || fail "it installed '$(xargs <installed)', not '$*'"; }

expect_left_out() {
  local listed
  listed=$(awk '/^Going on without/ {is_listing = 1} is_listing && /^  / {print $1}' output | xargs)
  [[ $listed == "$*" ]] || fail "it says that it goes on without '$listed', not '$*'"
}

scenario "Nothing is missing"
expect_status 0
[[ ! -s output && ! -s calls ]] || fail "it did something"

scenario "Apt has everything" cmake "${optional[@]}" shellcheck
expect_status 0
expect_installed cmake "${optional[@]}"
expect_left_out

for package in "${optional[@]}"; do
  scenario "Apt lacks $package" cmake "${optional[@]}"
  echo "$package" >lacking
  expect_status 0
  mapfile -t others < <(printf '%s\n' "${optional[@]}" | grep -vxF "$package")
  expect_installed cmake "${others[@]}"
  expect_left_out "$package"
done

scenario "A failure is remembered" libtorch-dev
echo libtorch-dev >lacking
expect_status 0
: >calls
: >lacking
expect_status 0
expect_left_out libtorch-dev
[[ ! -s calls ]] || fail "it called apt-get again"
rm build/packages-given-up.txt
expect_status 0
expect_installed libtorch-dev

scenario "The user installs what was given up" libtorch-dev
echo libtorch-dev >lacking
expect_status 0
echo libtorch-dev >installed
expect_status 0
[[ ! -s output ]] || fail "it still complains"

scenario "A failure cannot be written down" libtorch-dev
touch offline build
expect_status 0
expect_left_out libtorch-dev

scenario "Apt lacks a needed package" cmake libtorch-dev
echo cmake >lacking
expect_status 100

scenario "Apt reaches no source" "${optional[@]}"
touch offline
expect_status 0
expect_left_out "${optional[@]}"

scenario "Sudo works" cmake libtorch-dev
mock id <<<'echo 1000'
mock sudo <<<'echo "sudo $*" >>calls; "$@"'
expect_status 0
expect_installed cmake libtorch-dev
[[ $(grep -c '^sudo .*apt-get' calls) == $(grep -c '^apt-get' calls) ]] || fail "apt-get ran without sudo"

for sudo in absent refused; do
  scenario "Sudo is $sudo" "${optional[@]}"
  mock id <<<'echo 1000'
  [[ $sudo == absent ]] || mock sudo <<<'exit 1'
  expect_status 0
  expect_left_out "${optional[@]}"
  echo cmake >>missing
  expect_status 1
  grep -qx 'As root, run: apt-get install cmake' output || fail "it does not say what to run"
  [[ ! -s calls ]] || fail "it called apt-get"
done
