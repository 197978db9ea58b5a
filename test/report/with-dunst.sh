# Runs a command beside a notification server of its own, and prints what the server received.
set -e
dunst -config /dev/null >/dev/null 2>&1 &
trap 'kill $!' EXIT
until dbus-send --session --print-reply --dest=org.freedesktop.DBus / org.freedesktop.DBus.NameHasOwner \
  string:org.freedesktop.Notifications | grep -q true; do
  kill -0 $!
  sleep 0.05
done
"$@" >/dev/null
dunstctl close-all
dunstctl history
