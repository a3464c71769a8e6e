#!/usr/bin/env bash
# Usage: make_guest.sh FOLDER PACKAGE...
#
# Makes the disk, the kernel and the initrd of a guest that runs this host's Debian release. The
# guest has no network, so it gets the dependencies of the given .deb files now. FOLDER is left
# alone if it already holds such a guest. Run this script as root.
set -euo pipefail
folder=$1
shift

release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
packages=$(
  for package in "$@"; do dpkg-deb --field "$package" Depends; done |
    tr , '\n' | awk '{ print $1 }' | sort -u | paste -sd,
)
recipe="$release $packages $(sha256sum <"${BASH_SOURCE[0]}")"
[[ ! -e $folder/recipe || $(<"$folder/recipe") != "$recipe" ]] || exit 0

echo "make_guest.sh: making a Debian $release guest in $folder"
rm -rf --one-file-system "$folder"
root=$folder/root
mkdir -p "$root" "$folder"/files/etc/{initramfs-tools/conf.d,systemd/system}

# A small initrd saves much time without KVM.
echo MODULES=list >"$folder/files/etc/initramfs-tools/conf.d/small"
printf '%s\n' ext4 virtio_blk virtio_pci virtio_console >"$folder/files/etc/initramfs-tools/modules"
# The second disk is a tar archive of the agent and the packages.
cat >"$folder/files/etc/systemd/system/agent.service" <<'END'
[Service]
RuntimeDirectory=agent
WorkingDirectory=/run/agent
ExecStartPre=tar --extract --file /dev/vdb
ExecStart=python3 agent.py
StandardError=journal+console
OOMScoreAdjust=-1000

[Install]
WantedBy=multi-user.target
END

# shellcheck disable=SC2016 # apt expands it
mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
# shellcheck disable=SC2016 # mmdebstrap gives each hook the root as $1
unshare --mount mmdebstrap --variant=apt \
  --include="dbus,initramfs-tools,linux-image-cloud-amd64,python3,systemd-sysv,udev,zstd,$packages" \
  --dpkgopt='force-confold' \
  --essential-hook="sync-in '$folder/files' /" \
  --customize-hook='rm "$1/etc/dpkg/dpkg.cfg.d/99mmdebstrap"' \
  --customize-hook='echo guest >"$1/etc/hostname" && : >"$1/etc/resolv.conf"' \
  --customize-hook='chroot "$1" systemd-machine-id-setup' \
  --customize-hook='chroot "$1" systemctl enable agent.service' \
  --customize-hook='chroot "$1" systemctl mask timers.target getty.target' \
  "$release" "$root" ${mirror:+"$mirror"}

mv "$root"/boot/vmlinuz-* "$folder/kernel"
mv "$root"/boot/initrd.img-* "$folder/initrd"
mke2fs -q -t ext4 -d "$root" "$folder/disk" 2G
rm -r --one-file-system "$root" "$folder/files"
echo "$recipe" >"$folder/recipe"
chown -R "${SUDO_UID:-0}:${SUDO_GID:-0}" "$folder"
