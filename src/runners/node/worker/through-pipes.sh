#!/bin/sh
# Usage: through-pipes.sh command...
# Deno can use no descriptor that it inherits, beyond the standard three, and a runner's test inherits none.
# They get two named pipes in their place.
GHOST_PIPES=$(mktemp -d) || exit
export GHOST_PIPES
mkfifo "$GHOST_PIPES/requests" "$GHOST_PIPES/replies" || exit

exec 4<&0 </dev/null >/dev/null
cat <&4 >"$GHOST_PIPES/requests" 3>&- &
requests=$!
cat "$GHOST_PIPES/replies" >&3 &
replies=$!

# Held open, so that the copying ends even if the command never opens it.
exec 5>"$GHOST_PIPES/replies"
"$@" 3>&- 4<&- 5>&-
code=$?
exec 5>&-

wait "$replies"
kill "$requests" 2>/dev/null
rm -r "$GHOST_PIPES"
exit "$code"
