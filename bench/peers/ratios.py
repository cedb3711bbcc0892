"""Run the peers and dynatlas in turn, and print their ratios as Markdown.

Machines are noisy, so each round runs every program of a workload back to back,
and a ratio is the median over the rounds of the ratios within each.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent

# The peers of each workload; ratios are to the first.
PEERS = {
    "mixed": ["numba_tuned.py", "ceiling.c", "numba_textbook.py"],
    "chaotic": ["ceiling.c", "numba_tuned.py"],
    "trig": ["numba_tuned.py"],
}
TEXTBOOK_SIDE = 256  # it is 30 times slower, and its speed does not depend on the size

Json = dict[str, Any]


def run_json(*command: str | Path) -> Json:
    """Run a program, and return the object that it prints."""
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} ended with status {done.returncode}")
    report: Json = json.loads(done.stdout)
    return report


def build_ceiling(program: Path) -> bool:
    """Compile ceiling.c, and say whether this processor can run it."""
    flags = ["-O3", "-mavx2", "-mfma", "-fopenmp"]
    compiler = os.environ.get("CC", "gcc")
    steps: list[list[str | Path]] = [
        [compiler, *flags, HERE / "ceiling.c", "-o", program, "-lm"],
        [program, "mixed", "16"],
    ]
    return all(subprocess.run(step, stdout=subprocess.DEVNULL, check=False).returncode == 0 for step in steps)


def run_peer(peer: str, workload: str, side: int, ceiling: Path) -> float:
    """Return a peer's pixels a second."""
    if peer == "numba_textbook.py":
        side = min(side, TEXTBOOK_SIDE)
    program: list[str | Path] = [ceiling] if peer == "ceiling.c" else [sys.executable, "-B", HERE / peer]
    return float(run_json(*program, workload, str(side))["pixels_per_second"])


def run_dynatlas(dynatlas: str, backend: str, workload: str, side: int) -> tuple[str, float]:
    """Return the name of an engine with its device, and its pixels a second."""
    flags = ["--workload", workload, "--backend", backend, "--size", f"{side}x{side}"]
    result = run_json(dynatlas, "bench", *flags, "--json", "--quiet")["results"][0]
    software = ", a software renderer" if result["software"] else ""
    return f"`{backend}` on {result['device']}{software}", result["pixels_per_second"]


def table_rows(workload: str, rounds: list[dict[str, float]]) -> list[str]:
    """Return a row for each program, with its ratio to the first."""
    baseline = next(iter(rounds[0]))
    rows = []
    for program in rounds[0]:
        speed = statistics.median(speeds[program] for speeds in rounds)
        ratios = [speeds[program] / speeds[baseline] for speeds in rounds]
        ratio = f"{statistics.median(ratios):.2f} | {min(ratios):.2f} to {max(ratios):.2f}"
        rows.append(f"| `{workload}` | {program} | {speed:,.0f} | {ratio} |")
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dynatlas", help="the program to measure")
    parser.add_argument("--size", type=int, default=1024, help="pixels a side")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--workload", nargs="+", choices=PEERS, default=list(PEERS))
    parser.add_argument("--backend", nargs="+", choices=["cpu", "gpu", "reference"], default=["cpu", "gpu"])
    args = parser.parse_args()
    if args.size < 1 or args.rounds < 1:
        parser.error("the size and the rounds must be positive")

    rows = ["| workload | program | pixels a second | ratio | range |", "| --- | --- | ---: | ---: | --- |"]
    with tempfile.TemporaryDirectory() as folder:
        ceiling = Path(folder) / "ceiling"
        has_ceiling = build_ceiling(ceiling)
        if not has_ceiling:
            print("ceiling.c is left out: it needs OpenMP, AVX2 and FMA.", file=sys.stderr)
        for workload in args.workload:
            peers = [peer for peer in PEERS[workload] if has_ceiling or peer != "ceiling.c"]
            rounds = []
            for number in range(1, args.rounds + 1):
                print(f"{workload}, round {number} of {args.rounds}", file=sys.stderr)
                speeds = {f"`{peer}`": run_peer(peer, workload, args.size, ceiling) for peer in peers}
                speeds.update(run_dynatlas(args.dynatlas, b, workload, args.size) for b in args.backend)
                rounds.append(speeds)
            rows += table_rows(workload, rounds)
    print("\n".join(rows))


if __name__ == "__main__":
    main()
