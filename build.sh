#!/usr/bin/env bash
# Builds bin/pagerank, then does what its first word says.
set -euo pipefail
cd "$(dirname "$0")"
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1 MSBUILDDISABLENODEREUSE=1

usage() {
    cat <<'END'
Usage: ./build.sh [WORD]
  (none)  build bin/pagerank
  demo    set up MPI if there is none, and rank a generated graph under mpiexec
  test    run the tests; further arguments go to dotnet test
  format  lay out all C#, within 120 columns
  lint    check the format and the analyzers, the shell scripts and the Python
  pack    make the dotnet tool, the library packages, the archive and the Python wheel, in artifacts/packages
  wheel   make only the wheel
  bench   time us beside the peers; further arguments go to scripts/bench (see its --help)
PAGERANK_CPU=x86-64-v4 builds for AVX-512; PAGERANK_CPU=jit builds for the .NET runtime, which adapts to any processor.
END
}

publish() {
    dotnet publish "$1" --configuration Release --output "$2" --use-current-runtime --disable-build-servers --verbosity quiet -p:Unlocked=true "${@:3}"
}

# The oldest processor that the executable must run on. AVX2 is the default, as a login node may be newer than the cluster.
instruction_set() {
    if [[ -n "${PAGERANK_CPU:-}" ]]; then
        echo "$PAGERANK_CPU"
    elif grep -qsw avx2 /proc/cpuinfo; then
        echo x86-64-v3
    fi
}

have_linker() {
    command -v clang >/dev/null || command -v gcc >/dev/null || scripts/install-packages.sh gcc libc6-dev
}

# Changes whenever the executable would.
fingerprint() {
    {
        find src -type f -not -path 'src/python/*' -print0 | sort -z | xargs -0 sha256sum build.sh Directory.*.props global.json NOTICE.md
        dotnet --version
        instruction_set
    } | sha256sum
}

build() {
    if ! command -v dotnet >/dev/null; then
        echo "build.sh: the .NET 10 SDK is needed: https://dotnet.microsoft.com/download" >&2
        exit 1
    fi
    local stamp=artifacts/built-from sources
    sources="$(fingerprint)"
    if [[ -x bin/pagerank && -f $stamp && "$(<$stamp)" == "$sources" ]]; then
        echo "bin/pagerank is up to date" >&2
        return
    fi
    rm -f $stamp
    if [[ ! -d artifacts/obj ]]; then
        scripts/install-packages.sh libmetis5 fonts-dejavu-core || echo "Without METIS, --partition graph will not work; without a font, PNG figures have no text." >&2
    fi
    mkdir -p artifacts
    dotnet restore src/PageRankMpi.Cli --disable-build-servers --verbosity quiet
    rm -rf bin
    if [[ "${PAGERANK_CPU:-}" == jit ]]; then
        publish src/PageRankMpi.Cli bin --no-self-contained -p:PublishReadyToRun=true
    elif ! have_linker || ! publish src/PageRankMpi.Cli bin -p:Native=true -p:IlcInstructionSet="$(instruction_set)" >artifacts/native.log 2>&1; then
        echo "No native executable could be made (see artifacts/native.log), so this one runs on the .NET runtime and starts slower." >&2
        publish src/PageRankMpi.Cli bin --no-self-contained -p:PublishReadyToRun=true
        sources="tried again next time"
    fi
    echo "$sources" >$stamp
    echo "built bin/pagerank" >&2
}

# The Python package and its native library, which needs no .NET.
wheel() {
    local staged=artifacts/wheel native=artifacts/native-library processor
    processor="$(instruction_set)"
    have_linker
    /usr/bin/python3 -c 'import pip, setuptools, wheel' 2>/dev/null || scripts/install-packages.sh python3-pip python3-setuptools python3-wheel
    dotnet restore src/PageRankMpi.Native --disable-build-servers --verbosity quiet
    publish src/PageRankMpi.Native "$native" -p:Native=true -p:IlcInstructionSet="${processor/jit/}"
    rm -rf "$staged" artifacts/packages/*.whl
    cp -r src/python "$staged"
    cp "$native/libpagerankmpi.so" "$staged/pagerankmpi"
    cp LICENSE NOTICE.md "$staged"
    cp docs/python.md "$staged/README.md"
    sed -n 's:.*<Version>\(.*\)</Version>.*:\1:p' Directory.Build.props >"$staged/VERSION"
    printf '[bdist_wheel]\nplat_name = linux_%s\n' "$(uname -m)" >"$staged/setup.cfg"
    /usr/bin/python3 -m pip wheel --quiet --no-index --no-deps --no-build-isolation --wheel-dir artifacts/packages "./$staged"
}

# The archive holds the native executable or, if there is none, the .NET runtime too.
pack() {
    local packages=artifacts/packages name
    name="pagerank-$(bin/pagerank --version | sed -n 's/^pagerank //p')-linux-$(uname -m)"
    rm -rf "$packages"
    if [[ -e bin/pagerank.dll ]]; then
        publish src/PageRankMpi.Cli "$packages/$name/bin" --self-contained -p:PublishReadyToRun=true
    else
        install -D -t "$packages/$name/bin" bin/pagerank bin/*.so bin/THIRD-PARTY-NOTICES.txt
    fi
    install -D -t "$packages/$name/scripts" scripts/launch.sh scripts/slurm-job.sh
    cp -r README.md LICENSE NOTICE.md docs hostfiles "$packages/$name"
    tar -czf "$packages/$name.tar.gz" --owner=0 --group=0 -C "$packages" "$name"
    rm -r "${packages:?}/$name"
    dotnet pack PageRankMpi.sln --configuration Release --output "$packages" --disable-build-servers --verbosity quiet
    ./build.sh wheel >/dev/null || echo "No wheel could be made. It needs gcc or clang, and pip, setuptools and wheel for /usr/bin/python3." >&2
    ls "$packages"/*
}

set_up_mpi() {
    command -v mpiexec >/dev/null || { scripts/install-packages.sh mpich && command -v mpiexec >/dev/null; }
}

demo() {
    local graph=artifacts/demo/web.prg
    local job=(bin/pagerank rank "$graph" --method arnoldi --partition nnz --output artifacts/demo/scores.tsv)
    mkdir -p artifacts/demo
    bin/pagerank generate web --pages 300000 --output "$graph"
    if set_up_mpi; then
        scripts/launch.sh -n 4 -- "${job[@]}"
    else
        echo "MPI could not be installed, so the demo runs as one process." >&2
        "${job[@]}"
    fi
    echo "All scores are in artifacts/demo/scores.tsv." >&2
}

run_tests() {
    scripts/install-packages.sh libmetis5 || echo "METIS could not be installed, so its tests will be skipped." >&2
    set_up_mpi || echo "MPI could not be installed, so its tests will be skipped." >&2
    dotnet test PageRankMpi.sln --configuration Release --disable-build-servers --results-directory artifacts/test-results \
        --logger "trx;LogFileName=tests.trx" --logger "console;verbosity=minimal" "$@"
}

lint() {
    scripts/install-packages.sh shellcheck flake8 mypy python3-numpy python3-pytest
    dotnet tool restore --verbosity quiet
    dotnet csharpier check src tests scripts
    dotnet format style PageRankMpi.sln --verify-no-changes
    shellcheck build.sh .ci/run scripts/*.sh
    /usr/bin/python3 -m flake8 --max-line-length 160 scripts
    /usr/bin/python3 -m mypy --strict --ignore-missing-imports --cache-dir artifacts/mypy scripts/bench
    /usr/bin/python3 -m flake8 --max-line-length 120 src/python tests/python
    /usr/bin/python3 -m mypy --strict --ignore-missing-imports --cache-dir artifacts/mypy src/python tests/python
}

bench() {
    scripts/install-packages.sh busybox gcc iproute2 libc6-dev libgraphblas7 libmetis5 openjdk-17-doc openmpi-bin wget \
        python3.11-doc postgresql-doc-15 sqlite3-doc \
        python3-igraph python3-graph-tool python3-scipy python3-petsc4py
    publish scripts/triad artifacts/triad --no-self-contained
    publish scripts/live artifacts/live --no-self-contained
    # Debian's peers are for Debian's Python, which may not be the first on the path.
    /usr/bin/python3 scripts/bench "$@"
}

word="${1:-}"
[[ $# -eq 0 ]] || shift
case "$word" in
    "") build ;;
    demo) build; demo ;;
    test) build; run_tests "$@" ;;
    format) dotnet tool restore --verbosity quiet && dotnet csharpier format src tests scripts ;;
    lint) lint ;;
    pack) build; pack ;;
    wheel) wheel; ls artifacts/packages/*.whl ;;
    bench) build; bench "$@" ;;
    -h | --help | help) usage ;;
    *) usage >&2; exit 2 ;;
esac
