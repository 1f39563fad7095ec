#!/bin/bash
# Install this checkout on Debian 13 arm64 in QEMU, boot it, and check it on the simulated rig.
# Run as root on Debian. docs/install.md says what it covers.
#
#   sudo image-build/qemu/run.sh [-f FOLDER] [-m DEBIAN_MIRROR] [BOOT...]
#
# FOLDER keeps the guest, so a later `install` is an upgrade. Delete its guest.img for a new one.
# The other boots leave no trace on it, and can be run singly after that.
set -euo pipefail
here=$(dirname "$(realpath "$0")")
checkout=$(realpath "$here/../..")
# shellcheck source=image-build/qemu/machine.sh
source "$here/machine.sh"
folder=$checkout/build/qemu
mirror=
while getopts f:m: option; do
    case $option in
    f) folder=$(realpath -m "$OPTARG") ;;
    m) mirror=$OPTARG ;;
    *) exit 2 ;;
    esac
done
shift $((OPTIND - 1))
(($#)) || set -- install services run upgrade released settings stick wifi kiosk-800x480 kiosk-720x1280
job=$folder/job
disk=$folder/guest.img
release=6e614d5

install_tools() {
    local tools=(mmdebstrap qemu-system-arm ipxe-qemu debian-archive-keyring
        binutils cpio dosfstools dpkg-dev e2fsprogs fdisk git kmod xz-utils)
    apt-get update -qq
    apt-get install -qq --yes --no-upgrade --no-install-recommends "${tools[@]}"
}

# The guest has no network, so its pip gets everything from here.
download_wheels() {
    local python glibc platforms=(--platform manylinux2014_aarch64)
    python=$("$checkout/.ci/python313")
    "$python" -m venv "$folder/pip"
    for glibc in {17..41}; do
        platforms+=(--platform "manylinux_2_${glibc}_aarch64")
    done
    "$python" -c 'import sys, tomllib
project = tomllib.load(sys.stdin.buffer)["project"]
extras = project["optional-dependencies"]
print(*project["dependencies"], *extras["pi"], *extras["adafruit"], sep="\n")' \
        <"$checkout/pyproject.toml" | grep -v '^spidev' >"$folder/requirements.txt"
    "$folder/pip/bin/pip" download --quiet --dest "$job/wheels" --only-binary :all: \
        "${platforms[@]}" -r "$folder/requirements.txt" hatchling setuptools wheel
    "$folder/pip/bin/pip" download --quiet --dest "$job/wheels" --no-binary spidev spidev
}

download_package() {
    rm -rf "$job/debs"
    mkdir "$job/debs"
    (cd "$job/debs" && apt-get download -qq "$left_for_the_installer" && dpkg-scanpackages . >Packages)
}

prepare() {
    install_tools
    mkdir -p "$job"
    if ! base_packages | cmp -s - "$folder/packages"; then
        # shellcheck disable=SC2016 # apt fills this in
        "$here/make-base.sh" "$folder" \
            "${mirror:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)}"
        base_packages >"$folder/packages"
        rm -f "$folder/guest.img"
    fi
    [[ -f $folder/guest.img ]] || cp --sparse=always "$folder/base.img" "$folder/guest.img"
    download_wheels
    download_package
    rm -rf "$job/checkout"
    "$here/../pack.sh" | tar -x --one-top-level=checkout -C "$job"
    echo 'exec python3 -Bu /job/checkout/image-build/qemu/guest.py' >"$job/job.sh"
}

# boot NAME KERNEL_ARGUMENTS [QEMU OPTION...]
boot() {
    # -icount: the guest's clock counts its own instructions, a nanosecond each. So the units'
    # real watchdog times hold, however slow or busy this computer is.
    boot_guest "$folder" "$disk" "/sbin/init bombcal.check=$1 $2" -icount shift=0 \
        -virtfs "local,path=$job,mount_tag=job,security_model=none" "${@:3}" |
        tee "$folder/$1.log"
    grep -q '^All checks of this boot passed' "$folder/$1.log" && ! grep -q ^FAILED "$folder/$1.log"
}

# The release's libraries are among today's, so the same wheels serve.
upgrade_from_the_release() {
    local disk=$folder/released.img step
    rm -rf "$job/released"
    git -C "$checkout" archive --prefix=released/ "$release" | tar -x -C "$job"
    cp --sparse=always "$folder/base.img" "$disk"
    for step in install upgrade after; do
        boot "released-$step" "$no_kiosk"
    done
    rm "$disk"
}

make_stick() {
    rm -f "$folder/stick.img"
    truncate --size 128M "$folder/stick.img"
    echo 'start=2048, type=c' | sfdisk --quiet "$folder/stick.img"
    mkfs.vfat -F 32 -n STICK --offset 2048 "$folder/stick.img" $((127 * 1024)) >/dev/null
}

no_kiosk=systemd.mask=bombcal-kiosk.service
for name; do
    echo "== $name"
    case $name in
    install)
        prepare
        boot install "$no_kiosk"
        ;;
    released) upgrade_from_the_release ;;
    stick)
        make_stick
        boot stick "$no_kiosk" -snapshot -device qemu-xhci \
            -drive "if=none,id=stick,format=raw,file=$folder/stick.img" \
            -device usb-storage,drive=stick,removable=on
        ;;
    kiosk-*)
        size=${name#kiosk-}
        # This display has no 3D, so the compositor is told to draw without it.
        boot "$name" "systemd.setenv=WAYLAND_DEBUG=server systemd.setenv=WLR_RENDERER=pixman" \
            -snapshot -device "virtio-gpu-pci,xres=${size%x*},yres=${size#*x}"
        ;;
    *) boot "$name" "$no_kiosk" -snapshot ;;
    esac
done
echo "Passed: $*"
