#!/bin/bash
# Install or upgrade bombcal from this checkout, on 64-bit Raspberry Pi OS. Safe to run again.
# The image build runs this too, inside the image.
#
#   sudo image-build/install.sh [--hostname NAME]
set -euo pipefail
umask 022
here=$(dirname "$(realpath "$0")")
checkout=$(dirname "$here")
current=/opt/bombcal/current
config=/var/lib/bombcal/config.toml
reboot_marker=/run/bombcal-needs-reboot

fail() {
    echo "Error: $*" >&2
    exit 2
}

# Not so in the image build's chroot.
systemd_is_running() { [[ -d /run/systemd/system ]]; }

# With the installed release's reader of the configuration, unless its Python is broken.
ask_instrument() {
    local script=$here/files/usr/local/lib/bombcal/local_instrument.py
    "$current/bin/python" -B "$script" "$1" "$config" || python3 -B "$script" "$1" "$config"
}

check_computer() {
    [[ -f /boot/firmware/config.txt && $(dpkg --print-architecture) == arm64 ]] ||
        fail "this is not 64-bit Raspberry Pi OS. On a PC, use: pip install ."
    ((EUID == 0)) || fail "this changes the system. Run it with sudo."
    # The services would run with that log-in's rights, sudo included.
    [[ -L $current ]] || (($(id -u bombcal 2>/dev/null || echo 0) < 1000)) ||
        fail "the log-in here is named bombcal, as the services' user is. Write the card again with another."
}

refuse_if_busy() {
    local activity
    [[ -e $current ]] && systemd_is_running || return 0
    activity=$(ask_instrument activity)
    [[ -z $activity ]] || fail "the instrument is in use ($activity). Run this again afterwards."
}

install_packages() {
    local package missing=()
    while read -r package; do
        [[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>&1) == installed ]] ||
            missing+=("$package")
    done < <(grep '^[a-z]' "$here/packages")
    ((${#missing[@]})) || return 0
    apt-get update
    DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends "${missing[@]}"
}

# Changes when the program, its system files or the Python under it do.
release_name() {
    local python digest
    python=$(python3 -c 'import sys; print("python%d.%d" % sys.version_info[:2])')
    digest=$(cd "$checkout" && find pyproject.toml ./*/bombcal*/ image-build/files \
        -name __pycache__ -prune -o -type f -exec sha256sum {} + | LC_ALL=C sort | sha256sum)
    echo "$python-${digest:0:12}"
}

# Beside the running release, which a failed download therefore cannot harm.
build_release() {
    echo "Building $release ..."
    rm -rf "$release"
    mkdir -p "$(dirname "$release")"
    if [[ $old_release == "${release%-*}"-* ]]; then
        # Start from the libraries that work, and fetch only what is newly needed.
        cp -a "$old_release" "$release"
        "$release/bin/python" -m pip uninstall --quiet --yes bombcal
    else
        python3 -m venv "$release"
    fi
    "$release/bin/python" -m pip install --quiet --no-cache-dir --disable-pip-version-check \
        "${checkout}[pi,adafruit]" || fail "pip failed, as shown above. The instrument is as it was."
    # lgpio makes a pipe wherever it is imported. Its empty namesake has no gpiochip_open.
    (cd "$release" && bin/python -c 'import spidev, smbus2; from lgpio import gpiochip_open' &&
        rm -f .lgd-nfy* && bin/bombcal --version) || fail "the new release does not start."
}

# With the old release: the new one may change the database as it opens it.
back_up() {
    local data_dir stem
    data_dir=$(ask_instrument data-dir)
    stem=/var/backups/bombcal/$(date +%Y%m%d-%H%M%S)-$(basename "$old_release")
    as_instrument() { (cd / && runuser -u bombcal -- "$@"); }
    [[ ! -e $config ]] || as_instrument cp "$config" "$stem.toml" || return
    as_instrument "$old_release/bin/bombcal" backup --data-dir "$data_dir" "$stem.sqlite3" && return
    # A broken release must not stand in the way of its cure. Nothing is writing, so a copy is sound.
    echo "The old release could not make a backup. Copying its folder to $stem.tar instead."
    as_instrument tar -cf "$stem.tar" -C "$data_dir" .
}

start_services() {
    local unit
    systemctl daemon-reload
    for unit in bombcal{@rig,@guard,@controller,@web,-kiosk}.service; do
        [[ -L /etc/systemd/system/multi-user.target.wants/$unit ]] || continue
        [[ $(systemctl is-enabled "$unit") == masked* ]] || systemctl start "$unit" ||
            echo "$unit has not started. To see why: sudo bombcal doctor" >&2
    done
}

retire_old_release() {
    refuse_if_busy
    if systemd_is_running; then
        systemctl stop 'bombcal*.service'
    fi
    back_up && return
    if systemd_is_running; then
        start_services
    fi
    fail "no backup could be made, so nothing was upgraded. Is the card full?"
}

configure_system() {
    local changed
    changed=$("$here/configure.sh" / "$hostname")
    systemd-sysusers bombcal.conf
    systemd-tmpfiles --create bombcal.conf
    if systemd_is_running && grep -qE '^/(boot|etc/(hostname|NetworkManager|udev|modules|systemd/.*conf))' <<<"$changed"; then
        touch "$reboot_marker"
    fi
}

switch_release() {
    sync
    ln -sfn "$release" "$current.new"
    mv -T "$current.new" "$current"
    find "$(dirname "$release")" -mindepth 1 -maxdepth 1 \
        ! -path "$release" ! -path "$old_release" -exec rm -rf {} +
    sync
}

case "$#:${1-}" in
0:) hostname=$([[ -L $current ]] || echo bombcal) ;;
2:--hostname) hostname=$2 ;;
*) fail "usage: sudo $0 [--hostname NAME]" ;;
esac
[[ -z $hostname || $hostname =~ ^[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?$ ]] ||
    fail "'$hostname' is not a host name. Use small letters, digits and hyphens."
check_computer
exec 9>/run/bombcal-install.lock
flock --nonblock 9 || fail "another installation is under way. Wait for it."
refuse_if_busy
install_packages
old_release=$(readlink "$current" || true)
release=/opt/bombcal/releases/$(release_name)
if [[ $release == "$old_release" ]]; then
    configure_system
else
    build_release
    [[ -z $old_release ]] || retire_old_release
    configure_system
    switch_release
fi

if [[ -e $reboot_marker ]]; then
    # The services wait: until then a pin would keep its level when its process died.
    echo "bombcal is installed. Reboot to start it: sudo reboot"
elif systemd_is_running; then
    start_services
    echo "bombcal is up to date."
fi
