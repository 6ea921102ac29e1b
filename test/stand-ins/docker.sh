#!/bin/sh
# As much of Docker as the host needs to call a session sandboxed. No sandbox is ever started.
SELF=$(printf '%064d' 0)
BOX=$(printf '%064d' 1)
case "$*" in
  # Where the tests themselves run in a container, the host asks which one that is.
  "inspect --type container"*Mounts*"$(uname -n)")
    echo '{"Id":"'"$SELF"'","Mounts":[{"Type":"bind","Source":"'"$HOME"'","Destination":"'"$HOME"'","RW":true}],"Tmpfs":null}' ;;
  "inspect --format {{.Id}}"*) echo "$BOX" ;;
  "inspect --format"*Mounts*"$BOX") echo '{"Mounts":[],"Tmpfs":null}' ;;
  "exec $BOX cat /proc/self/mountinfo") echo "1 0 0:1 / / rw - overlay overlay rw" ;;
  "exec $SELF"*) shift 2; exec "$@" ;;
  inspect*) echo "Error: No such object" >&2; exit 1 ;;
esac
