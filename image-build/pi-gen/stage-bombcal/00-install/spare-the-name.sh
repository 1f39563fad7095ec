#!/bin/bash
# A log-in named like a service's user would take that user over: userconf moves its home, the
# records, and makes no administrator. So such a log-in becomes NAME-admin before it is made.
#
#   spare-the-name.sh BOOT_PARTITION
set -euo pipefail
cd "$1"
ours='bombcal(-kiosk)?'

# rename FILE BEFORE AFTER: the two patterns stand round the name.
rename() {
    [[ -f $1 ]] && grep -qE "^($2)$ours$3" "$1" || return 0
    sed -E "s/^(($2)$ours)($3)/\\1-admin\\4/" "$1" >"$1.new"
    sync "$1.new"
    mv "$1.new" "$1"
    echo "The instrument uses that name itself. Your log-in has -admin added to it." >log-in-name.txt
}

rename userconf '' :
rename userconf.txt '' :
rename user-data "[ -]*name: *[\"']?" "[\"']?[[:space:]]*\$"
