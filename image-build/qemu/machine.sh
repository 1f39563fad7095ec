# shellcheck shell=bash

# The base has all that the installer needs but this, so that its apt-get step runs too.
left_for_the_installer=fonts-liberation

base_packages() {
    grep '^[a-z]' "$(dirname "${BASH_SOURCE[0]}")/../packages" |
        grep -vx "$left_for_the_installer" | paste -sd,
}

# boot_guest FOLDER DISK "FIRST_PROGRAM [KERNEL ARGUMENT...]" [QEMU OPTION...]
# One core of the Pi 3's kind, no network. Returns when the guest switches off or reboots.
boot_guest() {
    timeout --foreground 4h nice -n 5 qemu-system-aarch64 \
        -machine virt -cpu cortex-a53 -smp 1 -m 2G -nic none \
        -display none -monitor none -serial stdio -no-reboot \
        -kernel "$1/kernel" -initrd "$1/initrd" \
        -append "console=ttyAMA0 quiet panic=-1 start=$3" \
        -drive "file=$2,format=raw,if=virtio,cache=unsafe" \
        -device virtio-rng-pci "${@:4}" </dev/null
}
