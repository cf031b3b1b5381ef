"""make bench: the program and its peers in turn, on the same problems and the same two cores."""

import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

import chart
import harness
from contenders import HEADLINE, SLOW, USUAL, compare, dense_peers, figures, ours, python_peer, sparse_peers
from harness import DATA, PROGRAM, RESULT, RESULTS, in_turn, median, randnla, run, spread, write_table
from workloads import SVD_VALUES, Workload, dense_svd_file, sparse_svd_file

DENSE = [Workload(250_000, 1000), Workload(100_000, 2000), Workload(4_000_000, 50)]
SPARSE = Workload(1_000_000, 1020, sparse=True)


def solve():
    rows = []
    for workload in *DENSE, SPARSE:
        contenders = {"randnla": ours(workload, repeats=HEADLINE)}
        contenders["randnla --method lsrn"] = ours(workload, "--method", "lsrn")
        rows += compare(workload, contenders | (sparse_peers if workload.sparse else dense_peers)(workload))
    write_table("solve", rows)
    (RESULTS / "solve.svg").write_text(chart.bars(rows))


def other_platforms(workload):
    contenders = {
        "1 rank of 2 threads": ours(workload, ranks=0),
        "MPJ Express": ours(workload, "--mpi", "mpj"),
        "256-bit vectors": ours(workload, RANDNLA_JAVA_OPTS="-XX:UseAVX=2"),
    }
    for jdk in sorted(Path("/usr/lib/jvm").glob("*-2[1-9]-*"))[-1:]:
        version = run([jdk / "bin/java", "--version"]).output.split()[1]
        contenders[f"Java {version}"] = ours(workload, JAVA_HOME=str(jdk))
    return contenders


def variants():
    """The same problems wide and with eight right-hand sides; the first also on other transports and JVMs."""
    rows = []
    for workload in *DENSE, SPARSE:
        contenders = {
            "tall": ours(workload),
            "wide": ours(replace(workload, wide=True)),
            "8 right-hand sides": ours(replace(workload, sides=8)),
        }
        rows += compare(workload, contenders | (other_platforms(workload) if workload == DENSE[0] else {}))
    write_table("variants", rows)


def kernels():
    rows = []
    for workload in DENSE:
        row = {"workload": str(workload), **harness.java("Kernels", workload.rows, workload.columns)}
        row["sweep_over_dgemv"] = row["sweep"] / row["dgemv"]
        row["gaussian_share_of_dgemm"] = row["dgemm"] / row["gaussian"]
        rows.append(row)
    write_table("kernels", rows)


def auto():
    """Whether auto picks well, from 10 to 4,000 columns, on 800 MB each."""
    rows = []
    for columns in 10, 50, 200, 500, 1000, 2000, 4000:
        workload = Workload(10**8 // columns, columns)
        named = ["gram", "lsrn"] + (["direct"] if columns <= 200 else [])
        results = in_turn({method: ours(workload, "--method", method) for method in ["auto", *named]})
        row = {"workload": str(workload), "auto_chose": results["auto"][0]["method"]}
        for method in "auto", "gram", "lsrn", "direct":
            row[method] = median(results[method]) if method in results else ""
        rows.append(row | {"auto_over_best": row["auto"] / min(row[method] for method in named)})
        workload.remove_files()
    write_table("auto", rows)


def sizes():
    """A tiny problem as a whole process, and ten times the rows."""
    tiny = Workload(100, 8)
    walls = [run([PROGRAM, "solve", *tiny.files(), "-o", RESULT]).wall for _ in range(9)]
    write_table("tiny", [{"workload": str(tiny), **spread(walls)}])
    rows = []
    for large in DENSE[0], DENSE[2], SPARSE:
        small = replace(large, rows=large.rows // 10)
        rows += compare(large, {"a tenth of the rows": ours(small), "all rows": ours(large)})
    write_table("growth", rows)


def newest_scipy():
    """Of the Pythons here, the one with the newest SciPy: its reader became much faster in 1.12."""

    def versions(python):
        question = "import scipy, numpy; print(scipy.__version__, numpy.__version__)"
        return subprocess.run([python, "-c", question], capture_output=True, text=True).stdout.split() or ["0.0"] * 2

    def release(python):
        return [int(part) for part in versions(python)[0].split(".")[:2]]

    python = max({sys.executable, shutil.which("python3")}, key=release)
    return python, *versions(python)


def reading():
    python, scipy_version, numpy_version = newest_scipy()

    def read(title, path, spec, peer, version, repeats):
        run([PROGRAM, "generate", spec, path])
        contenders = {
            "randnla": (repeats + 2, lambda: figures(randnla("info", path, ranks=0), "read")),
            peer: (repeats, lambda: python_peer(peer, path, python=python) | {"how": version}),
        }
        rows = compare(title, contenders, error=None)
        path.unlink()
        return rows

    rows = []
    for count, repeats in (10**7, USUAL), (10**8, SLOW):
        title, spec = f"CSV, {count:.0e} numbers", f"gen:{count // 100}x100"
        rows += read(title, DATA / "text.csv", spec, "numpy.loadtxt", f"NumPy {numpy_version}", repeats)
    for count, repeats in (2 * 10**7, USUAL), (2 * 10**8, SLOW):
        title, spec = f"Matrix Market, {count:.0e} numbers", f"gen:{count // 20}x1000,density=0.02"
        rows += read(title, DATA / "text.mtx", spec, "scipy.io.mmread", f"SciPy {scipy_version}", repeats)
    write_table("reading", rows)


def leading_values(title, path, exact):
    def error(values):
        return {"error": max(abs(values / exact - 1))}

    def once():
        report = randnla("svd", path, "-k", len(exact), "-o", DATA / "svd")
        how = f"{report['method']}; {report['passes']} passes"
        return figures(report) | error(report["singular_values"]) | {"how": how}

    contenders = {"randnla": (USUAL, once)}
    for peer, repeats in ("scikit-learn randomized_svd", USUAL), ("SciPy svds", SLOW):
        contenders[peer] = repeats, lambda peer=peer: python_peer(peer, path) | error(np.load(RESULT))
    return compare(title, contenders, "worst_relative_error")


def svd():
    rows = leading_values("dense 50,000 x 5,000", dense_svd_file(), SVD_VALUES[:50])
    python_peer("SciPy svds", sparse_svd_file())
    write_table("svd", rows + leading_values("sparse 1,000,000 x 200,000", sparse_svd_file(), np.load(RESULT)))


harness.main(solve, variants, kernels, auto, sizes, reading, svd)
