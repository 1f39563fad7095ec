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

# These two make the owner's log-in, from userconf.txt or from Raspberry Pi Imager's settings.
install -D -m 755 spare-the-name.sh "$ROOTFS_DIR/usr/local/lib/bombcal/spare-the-name.sh"
for unit in userconfig cloud-init-local; do
    install -D -m 644 spare-the-name.conf \
        "$ROOTFS_DIR/etc/systemd/system/$unit.service.d/spare-the-name.conf"
done
