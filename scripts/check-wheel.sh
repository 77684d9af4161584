#!/usr/bin/env bash
# Installs the wheel of ./build.sh pack in a new virtual environment outside the checkout, and runs tests/python there.
# Prints a PASS or FAIL line for each check. PAGERANK_PYTHON names a Python with NumPy, SciPy, pandas, pytest and NetworkX.
# shellcheck disable=SC2317  # check calls the functions by name.
set -uo pipefail
root="$(cd "$(dirname "$0")/.." && pwd)"
pages=20000 python="${PAGERANK_PYTHON:-}"
# shellcheck source=scripts/checks.sh
source "$root/scripts/checks.sh"

# Debian 12's NetworkX is older than back ends are, so conda-forge's is taken where it can be.
find_python() {
    local conda="$root/artifacts/conda"
    if [[ -n $python ]]; then
        return
    elif [[ -x $conda/bin/python ]] || micromamba create -q -y -p "$conda" -c conda-forge python=3.13 numpy scipy pandas pytest networkx; then
        python="$conda/bin/python"
    else
        python=/usr/bin/python3
        "$root/scripts/install-packages.sh" python3-venv python3-scipy python3-pandas python3-pytest
    fi
}

install_wheel() {
    find_python && "$python" -m venv --system-site-packages --without-pip venv &&
        venv/bin/python -m pip install --no-index "$root"/artifacts/packages/pagerankmpi-*.whl
}

ranks_the_star() {
    without_dotnet venv/bin/python -c 'import pagerankmpi; print("hub", pagerankmpi.pagerank("star.edges.gz")["hub"])' >hub.txt &&
        hub_is_right hub.txt
}

run_tests() {
    PYTHONDONTWRITEBYTECODE=1 venv/bin/python -m pytest -q -p no:cacheprovider "$root/tests/python/$1"
}

check "the wheel installs" install_wheel
check "the wheel with no .NET" ranks_the_star
check "the wheel: inputs" run_tests test_inputs.py
check "the wheel: graphs, Ctrl-C and the manual" run_tests test_graph.py
if venv/bin/python -c 'import networkx; networkx.config' 2>/dev/null; then
    check "the wheel: NetworkX" run_tests test_networkx.py
else
    echo "SKIP the wheel: NetworkX, as there is none of 3.3 or later"
fi
finish
