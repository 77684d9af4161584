#!/usr/bin/env bash
# Builds pagerank from a git URL and installs it, with its bash completion. It needs the .NET SDK, and no root.
set -euo pipefail

url="${1:?Usage: install.sh GIT_URL [PREFIX, by default ~/.local]}"
prefix="$(realpath -m "${2:-$HOME/.local}")"
checkout="$(mktemp -d)"
trap 'rm -rf "$checkout"' EXIT

git clone --quiet --depth 1 -- "$url" "$checkout"
"$checkout/build.sh"
mkdir -p "$prefix/bin" "$prefix/lib/pagerank" "$prefix/share/bash-completion/completions"
rm -f "$checkout"/bin/*.{dbg,pdb,xml}
cp -r --remove-destination "$checkout"/bin/. "$prefix/lib/pagerank"
ln -sf ../lib/pagerank/pagerank "$prefix/bin/pagerank"
"$prefix/bin/pagerank" completion bash >"$prefix/share/bash-completion/completions/pagerank"
echo "installed $prefix/bin/pagerank" >&2
