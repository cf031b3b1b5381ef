"""make scaling: the experiments of jobs/ on two cores, message counts on up to 64 ranks, and a model beyond that."""

import json
import math
import shutil

import harness
from harness import DATA, PROGRAM, RESULTS, ROOT, run, write_table

OUT = RESULTS / "scaling"
MODEL_ROWS = 64_000_000


def measured():
    shutil.rmtree(OUT, ignore_errors=True)
    for name in "strong-scaling", "weak-scaling", "chebyshev-vs-lsqr":
        script = ROOT / f"jobs/{name}.sbatch"
        print(run([script], OUT=str(OUT), LAUNCHER="mpirun.openmpi", RANDNLA=str(PROGRAM)).output)


def counted():
    write_table("scaling/traffic", harness.java("Traffic", "counts"))
    write_table("scaling/latency", harness.java("Traffic", "latency"))


def parameters():
    """Seconds for each kind of work, from the two-rank run, and the link between two ranks of this machine."""
    report = json.loads((OUT / "strong-2.json").read_text())
    seconds, n, s = report["seconds"], report["columns"], report["sketch_rows"]
    entries = report["rows"] * n / report["processes"]
    link = harness.java("PingPong", ranks=2)
    flop = seconds["factor"] / (s * n * n / report["processes"] + n**3 / 3)
    return {
        "columns": n,
        "pass_per_entry": seconds["iterate"] / (report["passes"] - 1) / entries,
        "sketch_per_entry": seconds["sketch"] / entries,
        "per_flop": flop,
        "steps_times_digits_a_step": (report["passes"] - 1) * math.log10(s / n) / 2,
        "latency": link["latency"],
        "per_byte": link["per_byte"],
    }


def predict(p, ranks, oversampling):
    """Seconds by phase. An oversampling of 0 stands for the exact Gram matrix."""
    n, entries, levels = p["columns"], MODEL_ROWS * p["columns"] / ranks, math.ceil(math.log2(ranks))
    rows = oversampling * n or MODEL_ROWS

    def message(size):
        return p["latency"] + size * p["per_byte"]

    sketch = p["sketch_per_entry"] * entries + (ranks - 1) * message(8 * rows * n / ranks) if oversampling else 0
    factor = p["per_flop"] * (rows * n * n / ranks + n**3 / 3) + 2 * levels * message(4 * n * n)
    steps = p["steps_times_digits_a_step"] / (math.log10(oversampling) / 2) if oversampling else 3
    iterate = steps * (p["pass_per_entry"] * (entries + n * n) + 2 * levels * message(8 * n))
    phases = {"read": 0, "prepare": 0, "sketch": sketch, "factor": factor, "iterate": iterate, "write": 0}
    return phases | {"solve": sketch + factor + iterate}


def modelled():
    p = parameters()
    write_table("scaling/model-parameters", [p])
    rows, reports = [], []
    for ranks in 32, 64, 128, 256, 512, 1024, 2048, 4096:
        best = min([0, *range(2, 257)], key=lambda oversampling: predict(p, ranks, oversampling)["solve"])
        fixed, seconds = predict(p, ranks, 256), predict(p, ranks, best)
        rows.append(
            {
                "ranks": ranks,
                "model_seconds": seconds["solve"],
                "preconditioner": f"sketch of {best} n" if best else "Gram",
                "model_seconds_with_256_n": fixed["solve"],
                "of_which_sketch": fixed["sketch"],
            }
        )
        reports.append(DATA / f"{ranks} ranks.json")
        shape = {"processes": ranks, "threads": 1, "rows": MODEL_ROWS, "columns": p["columns"]}
        reports[-1].write_text(json.dumps({"model": True, **shape, "seconds": seconds}))
    write_table("scaling/model", rows)
    title = f"Model: strong scaling of {MODEL_ROWS:,} x {p['columns']:,}"
    run([PROGRAM, "plot", *reports, "--title", title, "-o", OUT / "model.svg"])


harness.main(measured, counted, modelled)
