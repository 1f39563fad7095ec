#!/bin/bash
# Lay the instrument's system files into the tree at ROOT. install.sh runs this with ROOT=/.
# It writes only what differs, and prints the path of each thing that it changed.
#
#   configure.sh ROOT [HOSTNAME]
set -euo pipefail
umask 022
here=$(dirname "$(realpath "$0")")
root=${1:?Usage: configure.sh ROOT [HOSTNAME]}
root=${root%/}
hostname=${2-}

fail() {
    echo "Error: $*" >&2
    exit 2
}

# put PATH TEXT: whole or not at all, should the power fail.
put() {
    local file=$root$1
    [[ -f $file && $(<"$file") == "$2" ]] && return
    mkdir -p "${file%/*}"
    printf '%s\n' "$2" >"$file.new"
    # ext4 writes the content before such a rename. The boot partition's FAT does not.
    [[ $1 != /boot/* ]] || sync "$file.new"
    mv "$file.new" "$file"
    echo "$1"
}

# link PATH TARGET
link() {
    [[ $(readlink "$root$1") == "$2" ]] && return
    mkdir -p "$(dirname "$root$1")"
    ln -sfn "$2" "$root$1"
    echo "$1"
}

set_up_boot() {
    local file=/boot/firmware/config.txt old block
    local begin='# bombcal begins. The installer rewrites these lines.' end='# bombcal ends.'
    [[ -f $root$file ]] || fail "there is no $root$file. Install on Raspberry Pi OS."
    old=$(tr -d '\r' <"$root$file")
    block=$begin$'\n'$(<"$here/boot-config.txt")$'\n'$end
    if [[ $old == *"$begin"*"$end"* ]]; then
        put "$file" "${old%%"$begin"*}$block${old#*"$end"}"
    elif [[ $old == *"$begin"* || $old == *"$end"* ]]; then
        fail "$root$file holds half of the bombcal block. Delete that half and run this again."
    else
        put "$file" "$old"$'\n\n'"$block"
    fi
}

copy_files() {
    local file
    while IFS= read -r -d '' file; do
        put "/$file" "$(<"$here/files/$file")"
    done < <(find "$here/files" -name __pycache__ -prune -o -type f -printf '%P\0')
}

enable_services() {
    local units=/usr/local/lib/systemd/system wanted=/etc/systemd/system/multi-user.target.wants
    local process
    for process in guard controller web; do
        link "$wanted/bombcal@$process.service" "$units/bombcal@.service"
    done
    link "$wanted/bombcal-kiosk.service" "$units/bombcal-kiosk.service"
    # A desktop would take the screen from the kiosk.
    link /etc/systemd/system/default.target /usr/lib/systemd/system/multi-user.target
    link /usr/local/bin/bombcal /opt/bombcal/current/bin/bombcal
}

# Avahi announces the host's name as NAME.local.
set_hostname() {
    [[ $(<"$root/etc/hostname") == "$hostname" ]] && return
    put /etc/hosts "$(sed '/^127\.0\.1\.1[[:space:]]/d' "$root/etc/hosts")"$'\n127.0.1.1\t'"$hostname"
    put /etc/hostname "$hostname"
    # Or cloud-init would bring back the name given to Raspberry Pi Imager.
    if [[ -d $root/etc/cloud ]]; then
        put /etc/cloud/cloud.cfg.d/99-bombcal.cfg 'preserve_hostname: true'
    fi
}

set_up_boot
copy_files
enable_services
[[ -z $hostname ]] || set_hostname
