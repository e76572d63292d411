"""Runs what `cargo test --no-fail-fast` runs, but two test programs at a time.

Usage: run_tests.py CARGO_OPTION... -- TEST_OPTION...

Cargo runs one program at a time, which leaves cores idle while a program's last test ends.
cargo-nextest would start each test afresh, and so repeat the builds that tests share.
"""

import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path

AT_ONCE = 2


@dataclass(frozen=True)
class Program:
    name: str
    command: list[str]
    folder: Path

    def run(self) -> tuple[bool, str]:
        """Whether it passed, and all that it printed."""
        start = time.monotonic()
        done = subprocess.run(
            self.command,
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
        )
        return done.returncode == 0, f"== {self.name} ({time.monotonic() - start:.0f} s)\n{done.stdout}"


def compile_programs(cargo: list[str], options: list[str]) -> list[Program]:
    command = [*cargo, "--no-run", "--message-format=json-render-diagnostics"]
    built = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    if built.returncode:
        sys.exit(built.returncode)
    programs = []
    for message in map(json.loads, built.stdout.splitlines()):
        if message.get("executable") and message["profile"]["test"]:
            folder = Path(message["manifest_path"]).parent
            name = str(Path(message["target"]["src_path"]).relative_to(folder.parent))
            programs.append(Program(name, [message["executable"], *options], folder))
    if not programs:
        sys.exit("error: cargo built no test program")
    return sorted(programs, key=lambda program: program.name)


def main() -> None:
    split = sys.argv.index("--")
    cargo, options = ["cargo", "test", *sys.argv[1:split]], sys.argv[split + 1 :]
    programs = compile_programs(cargo, options)
    programs.append(Program("examples in the docs", [*cargo, "--no-fail-fast", "--doc", "--", *options], Path.cwd()))
    failed = []
    pool = ThreadPoolExecutor(AT_ONCE)
    try:
        runs = {pool.submit(program.run): program.name for program in programs}
        for run in as_completed(runs):
            passed, output = run.result()
            print(output, end="", flush=True)
            if not passed:
                failed.append(runs[run])
    finally:
        # Or Ctrl-C would only move on to the next program.
        pool.shutdown(cancel_futures=True)
    if failed:
        sys.exit(f"error: tests failed in {', '.join(failed)}")


if __name__ == "__main__":
    main()
