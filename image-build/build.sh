#!/bin/bash
# Build the SD-card image with pi-gen: Raspberry Pi OS Lite, 64-bit, plus this checkout.
# SETTINGS is a file of further pi-gen settings, such as TIMEZONE_DEFAULT and WPA_COUNTRY.
#
#   sudo image-build/build.sh [SETTINGS]
set -euo pipefail
here=$(dirname "$(realpath "$0")")
checkout=$(dirname "$here")
build=$checkout/build/image
pi_gen=$build/pi-gen
stage=$pi_gen/stage-bombcal

fail() {
    echo "Error: $*" >&2
    exit 2
}

(($# == 0)) || [[ $# == 1 && -f $1 ]] || fail "usage: sudo $0 [FILE OF PI-GEN SETTINGS]"
[[ $checkout != *[[:space:]]* ]] || fail "pi-gen cannot work in a path with a space. Move $checkout."

[[ -d $pi_gen ]] ||
    git clone --depth 1 --branch arm64 https://github.com/RPi-Distro/pi-gen.git "$pi_gen"

rm -rf "$stage"
cp -r "$here/pi-gen/stage-bombcal" "$stage"
"$here/pack.sh" >"$stage/00-install/checkout.tar"
cat "$here/pi-gen/config" "$@" >"$pi_gen/config"
# Ours is the only image wanted, not plain Lite as well.
touch "$pi_gen/stage2/SKIP_IMAGES"

# CLEAN: start each stage afresh, or a second build would be an upgrade of the first.
(cd "$pi_gen" && CLEAN=1 DEPLOY_DIR=$checkout/dist ./build.sh)
image=
for built in "$checkout"/dist/*.img.xz; do
    [[ ! $built -nt $image ]] || image=$built
done
[[ -n $image ]] || fail "pi-gen left no .img.xz in $checkout/dist. Leave DEPLOY_COMPRESSION at xz."
echo "The image is $image."
python3 "$here/imager_manifest.py" "$image"
