#!/usr/bin/env bash
# Runs a command under mpiexec on two make-believe hosts: network namespaces with their own host names, joined by
# a link that is shaped to 1 Gbit/s each way, or to a RATE such as 100mbit. They share the file system, as a cluster
# does. Needs root.
# HOSTS=4 makes four, each with such a link to a switch.
set -euo pipefail
here="$(cd "$(dirname "$0")" && pwd)"

# mpiexec calls this script again in place of ssh.
if [[ -n "${TWO_HOSTS:-}" ]]; then
    while [[ "$1" == -* ]]; do shift; done
    host="${1##*.}"
    # shellcheck disable=SC2016  # The inner shell expands these.
    exec ip netns exec "$TWO_HOSTS-$host" unshare --uts bash -c 'hostname "$0" && eval "$1"' "host$host" "${*:2}"
fi

if [[ $# -lt 3 || ! "$1" =~ ^(mpich|openmpi)$ ]]; then
    echo "Usage: scripts/two-hosts.sh mpich|openmpi RANKS_PER_HOST COMMAND..." >&2
    exit 2
fi
family="$1" slots="$2" name="pagerank$$" subnet=10.213.0
hostfile="$(mktemp)"
count="${HOSTS:-2}"
mapfile -t hosts < <(seq "$count")

clean_up() {
    rm -f "$hostfile"
    for host in "${hosts[@]}" switch; do
        ip netns delete "$name-$host" 2>/dev/null || true
    done
}
trap clean_up EXIT

shape() {
    tc -n "$1" qdisc add dev "$2" root tbf rate "${RATE:-1gbit}" burst 256kb latency 50ms
}

for host in "${hosts[@]}"; do
    ip netns add "$name-$host"
done
if [[ $count -eq 2 ]]; then
    ip link add wire netns "$name-1" type veth peer name wire netns "$name-2"
else
    ip netns add "$name-switch"
    ip -n "$name-switch" link add switch up type bridge
    for host in "${hosts[@]}"; do
        ip link add wire netns "$name-$host" type veth peer name "port$host" netns "$name-switch"
        ip -n "$name-switch" link set "port$host" master switch up
        shape "$name-switch" "port$host"
    done
fi
for host in "${hosts[@]}"; do
    ip -n "$name-$host" address add "$subnet.$host/24" dev wire
    ip -n "$name-$host" link set lo up
    ip -n "$name-$host" link set wire up
    shape "$name-$host" wire
    if [[ "$family" == openmpi ]]; then echo "$subnet.$host slots=$slots"; else echo "$subnet.$host:$slots"; fi >>"$hostfile"
done

# MPICH passes over a link that is still coming up.
for host in "${hosts[@]}"; do
    for _ in {1..50}; do
        [[ "$(ip -n "$name-$host" link show wire)" != *"state UP"* ]] || break
        sleep 0.1
    done
done

# Both families are held to TCP, since the hosts could otherwise find each other's shared memory.
if [[ "$family" == openmpi ]]; then
    flags=(--mca plm_rsh_agent "$here/two-hosts.sh" --mca pml ob1 --mca btl "tcp,self" --mca btl_tcp_if_include wire --bind-to none)
else
    flags=(-launcher ssh -launcher-exec "$here/two-hosts.sh" -localhost "$subnet.1" -genv UCX_TLS "tcp,self")
fi
# A study launches its own runs, so it is only told how.
if [[ "${4:-}" == study ]]; then
    command=("${@:3}" --ranks "1,...,$((count * slots))" --hostfile "$hostfile" --mpiexec "mpiexec.$family ${flags[*]}")
else
    command=("$here/launch.sh" --mpi "$family" -n $((count * slots)) --hostfile "$hostfile" "${flags[@]}" -- "${@:3}")
fi
TWO_HOSTS="$name" "$here/two-hosts.sh" "$subnet.1" "$(printf '%q ' "${command[@]}")"
