"""Runs in a container: `fill_memory.py PID` uses up its memory until the kernel kills that process.

It stands for a large model, whose process the kernel would choose because it is the largest.
"""

import sys
from pathlib import Path

MOST = 1024  # MiB, in case the container has no limit


def is_alive(process):
    try:
        return "VmRSS" in (process / "status").read_text()
    except OSError:
        return False


def main(process):
    (process / "oom_score_adj").write_text("1000")
    taken = []
    while is_alive(process):
        if len(taken) == MOST:
            sys.exit("memory did not run out.")
        taken.append(b"x" * (1 << 20))


if __name__ == "__main__":
    main(Path("/proc", sys.argv[1]))
