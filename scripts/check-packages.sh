#!/usr/bin/env bash
# Makes every package, installs each outside the checkout, and runs the main job with it under both MPI families.
# Prints a PASS or FAIL line for each check. RANKS sets the size of the job. GIT_INSTALL=0 leaves out the install from a
# git URL, which compiles everything again.
# shellcheck disable=SC2317  # check calls the functions by name.
set -uo pipefail
root="$(cd "$(dirname "$0")/.." && pwd)"
packages="$root/artifacts/packages" ranks="${RANKS:-3}" pages=20000
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1 MSBUILDDISABLENODEREUSE=1
# shellcheck source=scripts/checks.sh
source "$root/scripts/checks.sh"

# main_job PAGERANK LAUNCHER...
main_job() {
    rm -f scores.tsv run.json
    "${@:2}" -n "$ranks" -- "$1" rank star.edges.gz --method arnoldi --partition nnz --exchange allgather --output scores.tsv --stats run.json &&
        hub_is_right scores.tsv && grep -q "\"ranks\": $ranks," run.json
}

# These load the two native libraries, and start the program again from itself.
other_verbs() {
    rm -rf site site.db study && mkdir site && echo '<title>needle</title><a href=b.html>b</a>' >site/index.html &&
        "$1" crawl site --output site.db && "$1" search site.db needle | grep -q index.html &&
        "$1" study restart site.db --repeats 1 --output study && [[ -s study/figures/restart-time.png ]]
}

# Root can hide .NET and then give up its rights. Anyone else is already no root.
as_on_a_node() {
    if can_hide; then
        without_dotnet setpriv --reuid 65534 --regid 65534 --clear-groups env HOME="$PWD" "$@"
    else
        without_dotnet "$@"
    fi
}

build_program() {
    mkdir program && cat >program/program.csproj <<END
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework><ImplicitUsings>enable</ImplicitUsings></PropertyGroup>
  <ItemGroup><PackageReference Include="PageRankMpi.Mpi" Version="$version" /></ItemGroup>
</Project>
END
    cat >program/Program.cs <<'END'
using var ranker = PageRankMpi.Mpi.MpiRanker.Start();
var result = ranker.OfFile(args[0], new() { Method = "arnoldi" });
if (result.Pages.Contains("hub"))
    Console.WriteLine(FormattableString.Invariant($"hub {result["hub"]} {ranker.Size}"));
END
    # Dependencies come from the cache that the build filled, and ours are kept out of it.
    dotnet build program --output program/bin --disable-build-servers --packages nuget --source "$packages" \
        --source "$(dotnet nuget locals global-packages --list | sed 's/^[^:]*: //')" &&
        grep -q UseStrictValidation program/bin/program.runtimeconfig.json
}

library_job() {
    TERM='' "$@" -n "$ranks" -- program/bin/program star.edges.gz >hub.txt && hub_is_right hub.txt && grep -Eq " $ranks\s*$" hub.txt
}

has_docs_and_symbols() {
    [[ -s "nuget/${1,,}/$version/lib/net10.0/$1.xml" && -s "$packages/$1.$version.snupkg" ]]
}

check "build.sh pack" "$root/build.sh" pack
version="$("$root/bin/pagerank" --version | sed -n 's/^pagerank //p')"
check "the tool installs" env NUGET_PACKAGES="$work/nuget" dotnet tool install PageRankMpi.Tool --version "$version" --tool-path tool --source "$packages"
check "the archive unpacks" tar -xzf "$packages"/pagerank-*.tar.gz --one-top-level=archive --strip-components 1
check "a program builds against the libraries" build_program
programs=(tool/pagerank archive/bin/pagerank)
if [[ ${GIT_INSTALL:-1} == 0 ]]; then
    echo "SKIP an install from a git URL"
else
    # The archive has the native executable, so this install tries the other kind of build.
    check "an install from a git URL" env PAGERANK_CPU="${PAGERANK_CPU:-jit}" "$root/scripts/install.sh" "file://$root" prefix
    programs+=(prefix/bin/pagerank)
fi
for library in PageRankMpi PageRankMpi.Mpi; do
    check "$library has XML docs and symbols" has_docs_and_symbols $library
done

for family in mpich openmpi; do
    launch=(archive/scripts/launch.sh --mpi "$family")
    check "the tool, $family" main_job tool/pagerank "${launch[@]}"
    check "the archive with no .NET and no root, $family" main_job archive/bin/pagerank as_on_a_node "${launch[@]}"
    [[ ${GIT_INSTALL:-1} == 0 ]] || check "the git install, $family" main_job prefix/bin/pagerank "${launch[@]}"
    check "the libraries, $family" library_job "${launch[@]}"
done

for program in "${programs[@]}"; do
    check "crawl, search and study with $program" other_verbs "$program"
done
finish
