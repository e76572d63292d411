"""The cocotb baseline: it plays the start of cosim's traffic into the same Verilog."""

import json
import os
import time
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import Timer

PERIOD_PS = 83_334


@cocotb.test()
async def play(dut: Any) -> None:
    """Writes the cycles a second that it reached, start-up excluded."""
    folder = Path(os.environ["TRAFFIC"])
    changes = json.loads((folder / "traffic.json").read_text())
    Clock(dut.clk, PERIOD_PS, unit="ps").start()
    started, now, bias_seen = time.perf_counter(), 0, set()
    for when, name, level in changes:
        if when > now:
            await Timer(when - now, unit="ps")
            now = when
            bias_seen.add(int(dut.bias.value))
        getattr(dut, name).value = level
    rate = now / PERIOD_PS / (time.perf_counter() - started)
    assert bias_seen == {2, 3}, "the traffic did not reach the design"
    (folder / "rate").write_text(str(rate))
