"""Runs a program in a child process with a memory cap, a time-out and a set thread count."""
import os
import resource
import signal
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGERANK = str(ROOT / "bin" / "pagerank")
MEMORY_CAP = 8 << 30

# Without its -dev package, Debian's petsc4py has to be told where PETSc is.
_PETSC = {"PETSC_DIR": str(path) for path in sorted(Path("/usr/lib/petscdir").glob("petsc*/*-real"))}
ENVIRONMENT = _PETSC | dict(os.environ) | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class Failed(Exception):
    """A child ran out of time or memory, or failed otherwise."""

    @property
    def is_time_out(self) -> bool:
        return str(self).startswith("over ")

    @property
    def is_absence(self) -> bool:
        return str(self).startswith("ModuleNotFoundError")


def _cap_memory() -> None:
    # RLIMIT_AS would also count the address space that runtimes reserve and never use.
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))


def run(command: list[str], timeout: float = 900, ranks: int = 1) -> str:
    """Returns the child's standard output. Debian's PETSc is built for Open MPI, so everyone gets that launcher."""
    if ranks > 1:
        command = [str(ROOT / "scripts" / "launch.sh"), "--mpi", "openmpi", "-n", str(ranks), "--", *command]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
                          env=ENVIRONMENT, preexec_fn=_cap_memory, start_new_session=True) as child:
        try:
            output, errors = child.communicate(timeout=timeout)
        except subprocess.TimeoutExpired:
            os.killpg(child.pid, signal.SIGTERM)
            raise Failed(f"over {timeout:.0f} s") from None
    if child.returncode == -signal.SIGALRM:
        raise Failed("over its time limit")
    if child.returncode != 0:
        raise Failed((errors.strip().splitlines() or [f"exit code {child.returncode}"])[-1])
    return output
