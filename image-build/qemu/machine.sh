# shellcheck shell=bash

# boot_guest FOLDER DISK FIRST_PROGRAM [QEMU OPTION...]
# One core of the Pi 3's kind, no network. Returns when the guest switches off or reboots.
boot_guest() {
    timeout --foreground 90m nice qemu-system-aarch64 \
        -machine virt -cpu cortex-a53 -smp 1 -m 2G -nic none \
        -display none -monitor none -serial stdio -no-reboot \
        -kernel "$1/kernel" -initrd "$1/initrd" \
        -append "console=ttyAMA0 quiet panic=-1 start=$3" \
        -drive "file=$2,format=raw,if=virtio,cache=unsafe" \
        -device virtio-rng-pci "${@:4}" </dev/null
}
