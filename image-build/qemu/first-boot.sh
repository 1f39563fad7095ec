#!/bin/bash
# The guest's first process, once: sets up the unpacked packages and switches off.
set -eu
[[ $$ == 1 ]] || { echo "This runs only as the first process of a new guest." >&2; exit 1; }
export PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive
mount -t proc proc /proc
mount -t sysfs sys /sys
mount -t tmpfs run /run
ln -s /proc/self/fd /dev/fd
ln -sf mawk /usr/bin/awk
touch /var/lib/dpkg/status

# Each group needs the one before it set up. The last pass checks every dependency.
dpkg --force-depends --force-unsafe-io --install /debs/base-passwd_*.deb
dpkg --force-depends --force-unsafe-io --install /debs/{base-files,dpkg,libc6,mawk,debconf}_*.deb
rm /debs/{base-passwd,base-files,dpkg,libc6,mawk,debconf}_*.deb
dpkg --force-depends --force-unsafe-io --unpack /debs/*.deb 2>/dev/null
dpkg --force-unsafe-io --configure --pending
rm -r /debs /first-boot.sh

# What Raspberry Pi OS has and Debian lacks. Nothing in QEMU boots from these two files.
mkdir -p /boot/firmware /job
printf 'dtoverlay=vc4-kms-v3d\n[pi5]\ndtoverlay=nospi10\n' >/boot/firmware/config.txt
echo 'console=tty1 rootwait' >/boot/firmware/cmdline.txt
echo raspberrypi >/etc/hostname
printf '127.0.0.1\tlocalhost\n127.0.1.1\traspberrypi\n' >/etc/hosts
systemd-machine-id-setup

# At every later boot, run the job in the folder that the host shares.
printf '/dev/vda / ext4 noatime 0 0\njob /job 9p trans=virtio,msize=512000 0 0\n' >/etc/fstab
cat >/etc/systemd/system/job.service <<'UNIT'
[Unit]
RequiresMountsFor=/job
FailureAction=poweroff
[Service]
ExecStart=/bin/bash /job/job.sh
StandardOutput=tty
TTYPath=/dev/ttyAMA0
[Install]
WantedBy=multi-user.target
UNIT
systemctl enable job.service
systemctl mask serial-getty@ttyAMA0.service

echo "The base system is ready."
sync
echo u >/proc/sysrq-trigger
sleep 3
busybox poweroff -f
