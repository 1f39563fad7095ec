#!/bin/bash
# pi-gen runs this on the build computer, in this folder, and provides on_chroot.
set -eu
source_dir=/usr/local/src/bombcal

mkdir -p "${ROOTFS_DIR:?}$source_dir"
tar -xf checkout.tar --no-same-owner -C "$ROOTFS_DIR$source_dir"
on_chroot <<CHROOT
$source_dir/image-build/install.sh --hostname "$TARGET_HOSTNAME" </dev/null
CHROOT

install -D -m 644 only-from-a-file.conf \
    "$ROOTFS_DIR/etc/systemd/system/userconfig.service.d/only-from-a-file.conf"
