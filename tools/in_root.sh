#!/usr/bin/env bash
# Usage: in_root.sh RELEASE[/ARCHITECTURE] COMMAND...
#
# Runs ./dev on a copy of the source, in a Debian root file system that is created once under
# build/roots. Run this script as root, in a mount namespace of its own.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

release=${1%/*}
architecture=$(dpkg --print-architecture)
[[ $1 != */* ]] || architecture=${1#*/}
root=$PWD/build/roots/$release-$architecture
shift

if [[ ! -e $root/.made ]]; then
  rm -rf --one-file-system "$root"
  mkdir -p "$root"
  # shellcheck disable=SC2016 # apt expands it
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
  debootstrap --variant=minbase --include=ca-certificates "$release" "$root" ${mirror:+"$mirror"}
  # Packages that are installed in the chroot must not start services.
  printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d"
  chmod +x "$root/usr/sbin/policy-rc.d"
  touch "$root/.made"
fi

# The chroot uses this host's name resolution and certificates to reach the network.
cp -L /etc/hosts /etc/resolv.conf "$root/etc"
[[ ! -d /usr/local/share/ca-certificates ]] || cp -r /usr/local/share/ca-certificates "$root/usr/local/share"
chroot "$root" update-ca-certificates >/dev/null

git=(git -c "safe.directory=$PWD")
mkdir -p "$root/source"
find "$root/source" -mindepth 1 -maxdepth 1 ! -name build ! -name node_modules -exec rm -r {} +
"${git[@]}" ls-files -z --cached --others --exclude-standard |
  tar --create --null --files-from=- --ignore-failed-read | tar --extract --directory "$root/source"

mount -t proc proc "$root/proc"
mount --rbind /dev "$root/dev"
chroot "$root" env -i PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 ARCHITECTURE="$architecture" \
  JOBS="${JOBS:-}" NODE_EXTRA_CA_CERTS=/etc/ssl/certs/ca-certificates.crt \
  SOURCE_DATE_EPOCH="$("${git[@]}" log -1 --format=%ct)" /source/dev "$@"

if [[ $1 == package ]]; then
  install -d -o "${SUDO_UID:-0}" -g "${SUDO_GID:-0}" build build/packages
  install -v -m 644 -o "${SUDO_UID:-0}" "$root"/source/build/packages/*.{deb,whl} build/packages
fi
