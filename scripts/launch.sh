#!/usr/bin/env bash
# Starts a command under either family's mpiexec, with the flags that each needs.
set -euo pipefail

usage() {
    echo "Usage: scripts/launch.sh -n RANKS [--mpi mpich|openmpi] [--hostfile FILE] [MPIEXEC OPTION...] -- COMMAND..." >&2
    exit 2
}

ranks="" hostfile="" launcher=mpiexec flags=()
while [[ "${1:-}" != -- ]]; do
    [[ $# -ge 2 ]] || usage
    case "$1" in
        -n) ranks="$2"; shift ;;
        --hostfile) hostfile="$2"; shift ;;
        --mpi) launcher="mpiexec.$2"; shift ;;
        *) flags+=("$1") ;;
    esac
    shift
done
shift
[[ -n "$ranks" && $# -gt 0 ]] || usage
if ! command -v "$launcher" >/dev/null; then
    echo "launch.sh: there is no $launcher on the path" >&2
    exit 2
fi

if [[ "$("$launcher" --version 2>&1)" =~ OpenRTE|Open\ MPI ]]; then
    # Open MPI refuses root, and more ranks than cores, unless told.
    export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    flags+=(--oversubscribe)
    [[ -z "$hostfile" ]] || flags+=(--hostfile "$hostfile")
    [[ -z "${DOTNET_ROOT:-}" ]] || flags+=(-x DOTNET_ROOT)
else
    [[ -z "$hostfile" ]] || flags+=(-f "$hostfile")
fi
exec "$launcher" "${flags[@]}" -n "$ranks" "$@"
