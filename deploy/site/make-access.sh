#!/bin/sh
# Switches keys and tokens on: make-access.sh DIR ROBOT...
# DIR/access is for the daemon, DIR/robots/ID for that robot alone, and DIR/access/operator.token
# for you. What exists already is kept, so it can be run again to add a robot.
set -eu
[ $# -ge 2 ] || { echo "usage: $0 DIR ROBOT..." >&2; exit 2; }
root=$1
shift
for robot in "$@"; do
    folder=$root/robots/$robot
    [ ! -e "$folder/auctioneer.key" ] || continue
    auctioneer keys create "$robot" --out "$folder" >/dev/null
    auctioneer keys enrol "$robot" "$folder/$robot.key" --access "$root/access" >/dev/null
    cp "$root/access/auctioneer.key" "$folder/"
done
if [ ! -e "$root/access/tokens.json" ]; then
    umask 077
    auctioneer tokens create operator --role operator --access "$root/access" \
        >"$root/access/operator.token"
fi
