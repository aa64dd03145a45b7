# Usage: sh after-call.sh CLIENT_PID COMMAND...
#
# Runs the hook on a call's result. Where no rule could hold the result, it does so in the background, and the client
# goes on without waiting for Node to start. src/clients/hook/late-results.ts explains the files.
client=$1
shift
home=${AUTOSPEC_HOME:-$HOME/.autospec}
folder=$home/results/$client
marker=$folder/$$.unread
# A client may give its hooks a bare PATH.
tools=/usr/bin:/bin:$PATH

# Every change of the rules touches store.signal.
[ "$folder/permit" -nt "$home/store.signal" ] && true 2>/dev/null >"$marker" || exec "$@"

# The client closes the pipe when this process ends. The result may hold secrets, so it stays in memory.
input=$(PATH=$tools cat)
{
  if cause=$(printf %s "$input" | AUTOSPEC_LATE_FOR=$client "$@" 2>&1 >/dev/null); then
    PATH=$tools rm -f "$marker"
  else
    printf '%s\n' "$cause" >"$marker"
  fi
} </dev/null >/dev/null 2>&1 &
