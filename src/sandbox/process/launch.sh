#!/bin/sh
# Usage: launch.sh command...
# Ghost holds the other end of descriptor 4. It closes however Ghost dies, and the whole group follows.
(
  read -r _ <&4
  kill -s KILL 0
) >/dev/null 2>&1 3>&- &
lifeline=$!

# shellcheck disable=SC3045 # Every sh in use has -c.
ulimit -c 0
"$@" 4<&-
code=$?

kill "$lifeline"
wait "$lifeline" 2>/dev/null
exit "$code"
