"""Measures the program named on the command line beside its baselines, in one run."""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from cocotb_tools.runner import get_runner

HERE = Path(__file__).resolve().parent
PROGRAM = str(Path(sys.argv[1]).resolve())
INPUTS = ("cs_n", "wr_n", "rd_n", "data_i")


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def run(*command: str) -> Cost:
    """Leaves the command's standard output in the file `out`."""
    started = time.perf_counter()
    with open("out", "w") as out:
        # A child of Python would inherit Python's peak memory.
        subprocess.run(["/usr/bin/time", "--format=%M", "--output=peak", *command], stdout=out, check=True)
    return Cost(time.perf_counter() - started, int(Path("peak").read_text()) / 1024)


def best(*command: str) -> Cost:
    return min(run(*command) for _ in range(5))


def first_results() -> list[float]:
    """Seconds to a verdict from an empty cache, with a new design, and with all cached."""
    cold = run(PROGRAM, "cosim", "ht1621", "--module", "first")
    return [cost.seconds for cost in (cold, run(PROGRAM, "cosim", "ht1621"), best(PROGRAM, "cosim", "ht1621"))]


def cosim_rate() -> float:
    cost = best(PROGRAM, "cosim", "ht1621", "--transactions", "6000", "--json")
    return int(json.loads(Path("out").read_text())["clocks"]) / cost.seconds


def bare_rate() -> float:
    """With the optimisations that cosim compiles with."""
    tuning = "-fpeel-loops -finline-limit=2000 -fno-tree-vectorize -fno-store-merging"
    flags = ["--cc", "--exe", "--build", "-O3", "--x-initial", "0", "--x-assign", "0", "-CFLAGS", tuning]
    run("verilator", *flags, "-MAKEFLAGS", "OPT_FAST=-O2 OPT_GLOBAL=-O2", "ht1621.v", str(HERE / "bare.cpp"))
    cycles = 20_000_000
    return cycles / best("obj_dir/Vht1621", str(cycles)).seconds


def cocotb_rate() -> float:
    run(PROGRAM, "cosim", "ht1621", "--transactions", "30", "--vcd", "traffic.vcd")
    names, changes, now = {}, [], 0
    for line in Path("traffic.vcd").read_text().splitlines():
        words = line.split()
        if words[0] == "$var" and words[4] in INPUTS:
            names[words[3]] = words[4]
        elif line.startswith("#"):
            now = int(line[1:])
        elif line[0] in "01" and line[1:] in names:
            changes.append((now, names[line[1:]], int(line[0])))
    Path("traffic.json").write_text(json.dumps(changes))
    runner = get_runner("icarus")
    runner.build(sources=[Path("ht1621.v").resolve()], hdl_toplevel="ht1621", timescale=("1ps", "1ps"))
    runner.test("traffic", "ht1621", extra_env={"TRAFFIC": os.getcwd()}, log_file=Path("cocotb.log").resolve())
    return float(Path("rate").read_text())


def capture(refreshes: int) -> str:
    """A sigrok file at 1 MHz of whole-RAM writes, with a 125 kHz WR."""
    rng, name = random.Random(1), f"{refreshes}.sr"
    with open("capture.bin", "wb") as samples:
        for n in range(refreshes + 1):
            bits = f"101000000{rng.getrandbits(128):0128b}" if n else "100001010010000000010000000110"
            # Bit 0 is CS, bit 1 WR and bit 2 DATA.
            body = b"".join(bytes([4 * int(bit)] * 4 + [4 * int(bit) + 2] * 4) for bit in bits)
            samples.write(b"\7" * 50 + b"\6" * 4 + body + b"\7" * 50)
    form = "binary:numchannels=3:samplerate=1000000"
    run("sigrok-cli", "-I", form, "-i", "capture.bin", "-C", "0=CS,1=WR,2=DATA", "-o", name)
    return name


def report(what: str, value: float, unit: str, passes: Callable[[float], bool] = lambda _: True) -> bool:
    print(f"{what:58}{value:10.2f} {unit}{'' if passes(value) else '   MISSES ITS BAR'}", flush=True)
    return passes(value)


def main() -> bool:
    cold, new_design, cached = first_results()
    run(PROGRAM, "verilog", "ht1621", "-o", "ht1621.v")
    ours, bare, cocotb = cosim_rate(), bare_rate(), cocotb_rate()
    small, large = capture(2_000), capture(20_000)
    sigrok = best("sigrok-cli", "-i", small, "-P", "spi:cs=CS:clk=WR:mosi=DATA:cpol=1:cpha=1", "-A", "spi=mosi-data")
    results = [
        report("first result, empty cache", cold, "s"),
        report("first result, new design", new_design, "s"),
        report("first result, cached", cached, "s", lambda seconds: seconds < 1),
        report("cosim", ours / 1e6, "Mcycle/s"),
        report("bare C++ loop", bare / 1e6, "Mcycle/s"),
        report("cocotb with Icarus", cocotb / 1e3, "kcycle/s"),
        report("cosim / bare loop", ours / bare, "x", lambda ratio: ratio >= 0.6),
        report("cosim / cocotb", ours / cocotb, "x", lambda ratio: ratio >= 100),
        report("sigrok-cli's SPI decoder, 2,000 refreshes", sigrok.seconds, "s"),
    ]
    for form in ([], ["--json"]):
        one, ten = (best(PROGRAM, "replay", "ht1621", name, *form) for name in (small, large))
        name = " ".join(["replay", *form])
        results += [
            report(f"{name}, 2,000 refreshes", one.seconds, "s"),
            report(f"{name}, speed / sigrok-cli's", sigrok.seconds / one.seconds, "x", lambda ratio: ratio >= 3),
            report(f"{name}, time at ten times the size", ten.seconds / one.seconds, "x", lambda ratio: ratio < 12),
            report(f"{name}, peak memory", one.megabytes, "MB"),
            report(f"{name}, memory at ten times the size", ten.megabytes / one.megabytes, "x", lambda r: r < 1.25),
        ]
    return all(results)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        os.environ["HT162X_CACHE"] = f"{scratch}/cache"
        sys.exit(0 if main() else 1)
