#!/bin/sh
# Usage: enter.sh <box>/<process> command...
# Builds the new root from the skeleton and fstab in that folder, and leaves the old root behind.
set -eu
folder=$1
shift

# A fresh Debian or Ubuntu always has Perl and may lack ip; elsewhere it is the other way round.
if command -v perl >/dev/null; then perl "${0%/*}/loopback.pl"; else ip link set lo up; fi

cp -RP "$folder/skeleton/." "$folder/stage/root"
mount -n --all --fstab "$folder/fstab"
cd "$folder/stage/root"
pivot_root . .
umount -n -c -l .
cd /
exec "$@"
