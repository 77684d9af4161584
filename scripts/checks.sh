# shellcheck shell=bash
# What the check scripts share. It moves to a folder outside the checkout, and makes there a star of $pages pages.
failed=0
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
chmod 777 "$work"
cd "$work" || exit 1

# check NAME COMMAND...
check() {
    if "${@:2}" >log 2>&1; then
        echo "PASS $1"
    else
        echo "FAIL $1"
        tail -n 20 log
        failed=1
    fi
}

finish() {
    exit $failed
}

# A hub that links to every other page, each of which links back. Its score is (alpha + (1 - alpha)/n) / (1 + alpha).
awk -v n="${pages:?}" 'BEGIN { for (page = 1; page < n; page++) print "hub", page "\n" page, "hub" }' | gzip >star.edges.gz

hub_is_right() {
    awk -v n="$pages" '$1 == "hub" { error = $2 - (0.85 + 0.15 / n) / 1.85; right = error * error < 1e-20 } END { exit !right }' "$1"
}

can_hide() {
    [[ $EUID -eq 0 ]] && unshare --mount true 2>/dev/null
}

without_dotnet() {
    if can_hide; then
        # shellcheck disable=SC2016  # The inner shell expands these.
        unshare --mount bash -c 'mount -t tmpfs none "$0" && exec env -u DOTNET_ROOT "$@"' \
            "$(dirname "$(realpath "$(command -v dotnet)")")" "$@"
    else
        env -u DOTNET_ROOT "$@"
    fi
}
