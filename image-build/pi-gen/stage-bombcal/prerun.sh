#!/bin/bash
# Start from Raspberry Pi OS Lite, the stage before this one.
set -eu
[[ -d $ROOTFS_DIR ]] || copy_previous
