#!/usr/bin/env bash
# Builds the wheel of the Python package into a folder: wheel.sh FOLDER
set -euo pipefail

# setuptools leaves files beside its source, so it gets a copy.
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
cp -r "$(dirname "${BASH_SOURCE[0]}")/../clients/python/." "$copy"
/usr/bin/python3 -m pip wheel --quiet --no-deps --no-index --no-build-isolation --wheel-dir "$1" "$copy"
