#!/bin/bash
# Install this checkout on Debian 13 arm64 in QEMU, boot it, and check it on the simulated rig.
# Run as root on Debian. MIRROR defaults to this computer's own. docs/install.md has what it covers.
#
#   sudo image-build/qemu/run.sh [FOLDER [MIRROR]]
set -euo pipefail
here=$(dirname "$(realpath "$0")")
checkout=$(realpath "$here/../..")
# shellcheck source=image-build/qemu/machine.sh
source "$here/machine.sh"
folder=$(realpath -m "${1:-$checkout/build/qemu}")
job=$folder/job

install_tools() {
    local tools=(mmdebstrap qemu-system-arm ipxe-qemu debian-archive-keyring
        binutils cpio e2fsprogs kmod xz-utils)
    dpkg --status "${tools[@]}" &>/dev/null && return
    apt-get update
    apt-get install --yes --no-install-recommends "${tools[@]}"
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
print(*project["dependencies"], *project["optional-dependencies"]["pi"], sep="\n")' \
        <"$checkout/pyproject.toml" | grep -v '^spidev' >"$folder/requirements.txt"
    "$folder/pip/bin/pip" download --quiet --dest "$job/wheels" --only-binary :all: \
        "${platforms[@]}" -r "$folder/requirements.txt" hatchling setuptools wheel
    "$folder/pip/bin/pip" download --quiet --dest "$job/wheels" --no-binary spidev spidev
}

# boot PHASE [QEMU OPTION...]
boot() {
    echo "== Boot: $1"
    echo "python3 -Bu /job/checkout/image-build/qemu/guest.py $1" >"$job/job.sh"
    # -icount: the guest's clock counts its own instructions, a nanosecond each. So the units'
    # real watchdog times hold, however slow or busy this computer is.
    boot_guest "$folder" "$folder/guest.img" /sbin/init -icount shift=0 \
        -virtfs "local,path=$job,mount_tag=job,security_model=none" "${@:2}" |
        tee "$folder/$1.log"
    grep -q '^All checks of this boot passed' "$folder/$1.log"
}

install_tools
mkdir -p "$job"
# The base takes longest, and is kept until the list of packages changes.
if ! cmp -s "$here/../packages" "$folder/packages"; then
    # shellcheck disable=SC2016 # apt fills this in
    "$here/make-base.sh" "$folder" \
        "${2:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)}"
    cp "$here/../packages" "$folder/packages"
fi
download_wheels
rm -rf "$job/checkout"
"$here/../pack.sh" | tar -x --one-top-level="checkout" -C "$job"
cp --sparse=always "$folder/base.img" "$folder/guest.img"

boot install
boot services
boot kiosk-800x480 -device virtio-gpu-pci,xres=800,yres=480
boot kiosk-720x1280 -device virtio-gpu-pci,xres=720,yres=1280
echo "Everything passed."
