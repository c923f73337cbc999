"""Runs in a simulator: `hold_flow.py N` lets N forecasts pass, stops the next Flow, and prints its id."""

import os
import select
import signal
import sys
from contextlib import suppress
from pathlib import Path


def forecasts():
    """The process ids of the runs of Flow that have new wells."""
    found = set()
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            is_flow = b"CASE.DATA" in (process / "cmdline").read_bytes().split(b"\0")
            if is_flow and b"COMPORD" in (process / "cwd/CASE.DATA").read_bytes():
                found.add(int(process.name))
    return found


def main(passing):
    seen = forecasts()
    print("watching", flush=True)
    while not select.select([sys.stdin], [], [], 0.03)[0]:  # until the test closes its end
        for flow in forecasts() - seen:
            if passing == 0:
                os.kill(flow, signal.SIGSTOP)
                print(flow, flush=True)
                return
            seen.add(flow)
            passing -= 1


if __name__ == "__main__":
    main(int(sys.argv[1]))
