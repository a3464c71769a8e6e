#!/usr/bin/env bash
# Packages a finished build as a .deb: package.sh BUILD ARCHITECTURE OUT
set -euo pipefail
deploy=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
DOTLIGHT_BUILD=$(realpath "$1")
architecture=$2
mkdir -p "$3"
out=$(realpath "$3")

# The time of the last commit is in the version, so that a later build is an upgrade.
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git -C "$deploy" log -1 --format=%ct 2>/dev/null || date +%s)}
export DOTLIGHT_BUILD SOURCE_DATE_EPOCH DEB_BUILD_OPTIONS=noautodbgsym
version=$(sed -n 's/^CMAKE_PROJECT_VERSION:STATIC=//p' "$DOTLIGHT_BUILD/CMakeCache.txt")
version+=+$(date -u -d "@$SOURCE_DATE_EPOCH" +%Y%m%d.%H%M%S)
version+=~deb$(sed -n 's/^VERSION_ID="\(.*\)"/\1/p' /etc/os-release)

stage=$(mktemp -d)
trap 'rm -r "$stage"' EXIT
mkdir "$stage/source"
cp -r "$deploy/debian" "$stage/source"
cd "$stage/source"
cat >debian/changelog <<END
dotlight ($version) unstable; urgency=medium

  * Built from source. The manual is in /usr/share/doc/dotlight.

 -- $(sed -n 's/^Maintainer: //p' debian/control)  $(date -u -R -d "@$SOURCE_DATE_EPOCH")
END
dpkg-buildpackage --build=binary --host-arch "$architecture" --no-check-builddeps --no-sign \
  >"$stage/log" 2>&1 || {
  cat "$stage/log" >&2
  exit 1
}

rm -f "$out"/dotlight_*"~${version#*~}_$architecture.deb"
mv "$stage"/*.deb "$out"
echo "$out/dotlight_${version}_$architecture.deb"
