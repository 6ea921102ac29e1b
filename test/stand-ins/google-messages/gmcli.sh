# The stand-in `gmcli` program. The server in `commands.ts` parses its arguments and decides what it prints.
# It is a shell script because a call runs it several times, and starting Node would take most of the tests' time.
export LC_ALL=C
fail() { echo "gmcli: ping sqlite: disk I/O error" >&2; exit 1; }

length=0
for argument; do length=$((length + ${#argument} + 1)); done
{ exec 3<>"/dev/tcp/127.0.0.1/$GMCLI_STAND_IN_PORT"; } 2>/dev/null || fail
printf 'POST / HTTP/1.0\r\nContent-Length: %d\r\n\r\n' "$length" >&3
printf '%s\0' "$@" >&3

read -r _ status _ <&3 2>/dev/null || fail
while IFS=$' \r' read -r name value <&3 && [[ $name ]]; do
  value=${value%$'\r'}
  [[ $name == x-exit: ]] && code=$value
  [[ $name == x-stderr: ]] && printf '%b' "${value//%/\\x}" >&2
done
if [[ $status != 200 ]]; then
  printf 'gmcli: open sqlite: ' >&2
  cat <&3 >&2
  exit 1
fi
[[ ${code:-0} == 0 ]] && exec cat <&3
cat <&3
exit "$code"
