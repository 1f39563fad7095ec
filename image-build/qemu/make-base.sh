#!/bin/bash
# Make a plain Debian 13 arm64 system for QEMU in FOLDER: base.img, kernel and initrd.
# The host only unpacks. Packages are set up in the guest, so no binfmt handler is needed.
#
#   make-base.sh FOLDER MIRROR
set -euo pipefail
here=$(dirname "$(realpath "$0")")
# shellcheck source=image-build/qemu/machine.sh
source "$here/machine.sh"
folder=$(realpath "$1")
mirror=$2
tree=$folder/tree

unpack_debian() {
    rm -rf --one-file-system "$tree"
    mmdebstrap --quiet --variant=extract --architectures=arm64 --skip=check/qemu \
        --keyring=/usr/share/keyrings/debian-archive-keyring.gpg \
        --include='?essential' --include=apt,mawk,systemd-sysv,systemd-timesyncd,udev,kmod \
        --include="iproute2,linux-image-arm64,busybox-static,$(base_packages)" \
        --extract-hook="cp -al \"\$1/var/cache/apt/archives\" \"\$1/debs\"" \
        trixie "$tree" "$mirror"
    # The kernel's files are in place, and setting it up would only build an unused initramfs.
    rm -f "$tree"/debs/{linux-image,initramfs-tools,dracut}*.deb
}

# Decompressing is many times slower under emulation than here.
decompress_packages() {
    local package parts=$folder/parts
    for package in "$tree"/debs/*.deb; do
        mkdir -p "$parts"
        echo 2.0 >"$parts/debian-binary"
        dpkg-deb --ctrl-tarfile "$package" >"$parts/control.tar"
        dpkg-deb --fsys-tarfile "$package" >"$parts/data.tar"
        rm "$package"
        ar rc "$package" "$parts"/{debian-binary,control.tar,data.tar}
    done
    rm -r "$parts"
}

# Just enough to mount the disk: Debian builds those drivers as modules.
make_initrd() {
    local initrd=$folder/initrd.d version module
    version=$(basename "$tree"/usr/lib/modules/*)
    cp "$tree/boot/vmlinuz-$version" "$folder/kernel"
    depmod --basedir "$tree/usr" "$version"
    rm -rf "$initrd"
    mkdir -p "$initrd"/{dev,root}
    cp "$tree/usr/bin/busybox" "$initrd/"
    {
        echo '#!/busybox sh'
        modprobe --dirname "$tree/usr" --set-version "$version" --show-depends --all \
            virtio_pci virtio_blk crc32c_generic ext4 |
            awk '$1 == "insmod" && !seen[$2]++ { print $2 }' |
            while read -r module; do
                xz -dc "$module" >"$initrd/$(basename "$module" .xz)"
                echo "/busybox insmod /$(basename "$module" .xz)"
            done
        echo '/busybox mount -t devtmpfs dev /dev && /busybox mount -t ext4 /dev/vda /root'
        echo '/busybox mount --move /dev /root/dev'
        # shellcheck disable=SC2016 # the kernel passes $start from its command line
        echo 'exec /busybox switch_root /root "$start"'
    } >"$initrd/init"
    chmod +x "$initrd/init"
    (cd "$initrd" && find . | cpio --quiet -o -H newc) >"$folder/initrd"
    rm -r "$initrd"
}

unpack_debian
decompress_packages
make_initrd
install -m 755 "$here/first-boot.sh" "$tree/first-boot.sh"
rm -f "$folder/new.img"
mke2fs -q -t ext4 -d "$tree" "$folder/new.img" 8G
rm -rf --one-file-system "$tree"
boot_guest "$folder" "$folder/new.img" /first-boot.sh | tee "$folder/base.log"
grep -q '^The base system is ready' "$folder/base.log"
mv "$folder/new.img" "$folder/base.img"
