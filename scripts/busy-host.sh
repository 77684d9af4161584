#!/usr/bin/env bash
# Times a command beside busy processes: as one process, and on two ranks under each family.
set -euo pipefail
here="$(cd "$(dirname "$0")" && pwd)"

if [[ $# -lt 2 || ! "$1" =~ ^[0-9]+$ ]]; then
    echo "Usage: scripts/busy-host.sh BUSY_PROCESSES COMMAND..." >&2
    exit 2
fi

busy=()
trap '[[ ${#busy[@]} -eq 0 ]] || kill "${busy[@]}"' EXIT
for ((i = 0; i < $1; i++)); do
    while :; do :; done &
    busy+=($!)
done

for family in none mpich openmpi; do
    launcher=()
    [[ "$family" == none ]] || launcher=("$here/launch.sh" --mpi "$family" -n 2 --)
    TIMEFORMAT="$family: %1R s"
    time timeout 60 "${launcher[@]}" "${@:2}" >/dev/null </dev/null
done
