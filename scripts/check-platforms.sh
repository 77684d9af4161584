#!/usr/bin/env bash
# Builds the tool and a program on the library for Windows and for 64-bit ARM Linux, and runs them under Wine and QEMU.
# Usage: check-platforms.sh [win-x64] [linux-arm64]. Prints a PASS or FAIL line for each check.
# shellcheck disable=SC2317  # check calls the functions by name.
set -uo pipefail
root="$(cd "$(dirname "$0")/.." && pwd)"
built="$root/artifacts/platforms" pages=20000
[[ $# -gt 0 ]] || set -- win-x64 linux-arm64
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1 MSBUILDDISABLENODEREUSE=1
export WINEPREFIX="$built/wine" WINEDEBUG=-all LC_ALL=C.UTF-8
# shellcheck source=scripts/checks.sh
source "$root/scripts/checks.sh"

publish() {
    dotnet publish "$1" --configuration Release --runtime "$platform" --self-contained --output "$built/$platform/$2" \
        --artifacts-path "$built/objects" --disable-build-servers --verbosity quiet -p:Unlocked=true -p:RunAnalyzers=false
}

set_up() {
    case "$platform" in
        win-x64) "$root/scripts/install-packages.sh" wine wine64 ;;
        linux-arm64) "$root/scripts/install-packages.sh" qemu-user libc6-arm64-cross libstdc++6-arm64-cross ;;
        *) echo "found $platform, expected win-x64 or linux-arm64" && false ;;
    esac && publish "$root/src/PageRankMpi.Cli" tool && publish program program
}

run() {
    if [[ $platform == win-x64 ]]; then
        timeout 600 wine "$built/$platform/$1.exe" "${@:2}"
    else
        timeout 600 qemu-aarch64 -L /usr/aarch64-linux-gnu "$built/$platform/$1" "${@:2}"
    fi
}

pagerank() {
    run tool/pagerank "$@"
}

ranks_the_star() {
    rm -f scores.tsv && pagerank rank "$@" --output scores.tsv && hub_is_right scores.tsv
}

through_pipes() {
    pagerank rank - --output - <star.edges.gz | cat >scores.tsv && hub_is_right scores.tsv
}

through_prg() {
    pagerank convert star.edges.gz "étoile 星.prg" && ranks_the_star "étoile 星.prg"
}

writes_parts() {
    rm -rf parts && pagerank rank star.edges.gz --output parts/ && pagerank rank star.edges.gz --output parts/ &&
        [[ -e parts/_SUCCESS ]] && hub_is_right parts/part-00000.tsv
}

# The scores of a graph with many components must be those of this machine's build, within the two bounds.
agrees_with_this_machine() {
    pagerank rank web.prg --threads 2 --output scores.tsv "$@" &&
        awk -v n="$pages" 'FNR == 1 { next } NR == FNR { own[$1] = $2; next }
            { pages++; error += $2 > own[$1] ? $2 - own[$1] : own[$1] - $2 } END { exit !(pages == n && error <= 2e-10) }' web.tsv scores.tsv
}

has_vectors() {
    pagerank --version | grep '^SIMD' | grep -v portable
}

refuses() {
    pagerank "$@"
    [[ $? -eq 2 ]]
}

crawls_and_searches() {
    rm -rf site site.db && mkdir -p site/deep && echo '<a href=deep/b.html>b</a>' >site/index.html &&
        echo '<title>needle</title>' >site/deep/b.html &&
        pagerank crawl site --output site.db && pagerank search site.db needle | grep -q deep/b.html
}

library_ranks_the_star() {
    run program/program star.edges.gz >hub.txt && hub_is_right hub.txt
}

mkdir program
cat >program/program.csproj <<END
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework><InvariantGlobalization>true</InvariantGlobalization></PropertyGroup>
  <ItemGroup><ProjectReference Include="$root/src/PageRankMpi/PageRankMpi.csproj" /></ItemGroup>
</Project>
END
cat >program/Program.cs <<'END'
System.Console.Write($"hub {PageRankMpi.PageRank.OfFile(args[0])["hub"]}\n");
END
check "this machine's build makes a graph" "$root/bin/pagerank" generate web --pages "$pages" --output web.prg
check "this machine's build ranks it" "$root/bin/pagerank" rank web.prg --method power --output web.tsv

for platform in "$@"; do
    check "$platform: builds" set_up
    check "$platform: a vector kernel" has_vectors
    check "$platform: a gzip file" ranks_the_star star.edges.gz --stats run.json
    check "$platform: standard input and output" through_pipes
    check "$platform: a .prg file with a foreign name" through_prg
    for method in auto power arnoldi; do
        check "$platform: $method on two threads" agrees_with_this_machine --method $method
    done
    check "$platform: a folder of parts, twice" writes_parts
    check "$platform: a missing file" refuses rank missing.edges
    check "$platform: crawl and search" crawls_and_searches
    check "$platform: the library" library_ranks_the_star
    if [[ $platform == win-x64 ]]; then
        check "$platform: output to NUL" pagerank rank web.prg --output NUL
        check "$platform: the input is not overwritten in another case" refuses convert web.prg WEB.prg
        PMI_RANK=0 PMI_SIZE=2 check "$platform: several ranks are refused" refuses rank web.prg
    fi
done
finish
