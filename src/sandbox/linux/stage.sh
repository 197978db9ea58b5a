#!/bin/sh
# Usage: stage.sh <box>/<process>/stage <tmpfs options, or nothing> overlay|copy command...
# Runs as root of a new user namespace. Prepares the one place that takes all of a process's writes.
set -eu
stage=$1 options=$2 view=$3
shift 3

if [ -n "$options" ]; then mount -n -t tmpfs -o "$options" ghost "$stage"; fi
cd "$stage"
mkdir -p root shm upper work merged
if [ "$view" = overlay ]; then
  # Relative paths and a link to the project, since a comma or colon would split the options.
  cd ../..
  own=${stage#"$PWD"/}
  mount -n -t overlay -o "userxattr,lowerdir=layer:mask:project,upperdir=$own/upper,workdir=$own/work" \
    ghost "$stage/merged"
fi
exec "$@"
