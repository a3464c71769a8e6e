"""Runs the fuzzers from their seeds: fuzz.py FOLDER JOBS [SECONDS [NAME...]]

If no time is given, each fuzzer makes a fixed number of runs with a fixed random seed.
"""

import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from seeds import SEEDS

# The slow fuzzers get fewer runs. For example, each run of "websocket" starts a whole controller.
SHORT_RUNS = {"config": 2000, "picture": 1000, "script": 1000, "websocket": 300}
LIMITS = ["-max_len=8192", "-timeout=25", "-rss_limit_mb=2048", "-malloc_limit_mb=1024"]


def fuzz(build, name, seconds):
    with tempfile.TemporaryDirectory() as scratch:
        # Only a timed run keeps its corpus, and so builds on what earlier runs found.
        corpus = build / "corpus" / name if seconds else Path(scratch) / "corpus"
        corpus.mkdir(parents=True, exist_ok=True)
        for number, seed in enumerate(SEEDS[name]()):
            (corpus / f"seed-{number}").write_bytes(seed)
        short = ["-seed=1", f"-runs={SHORT_RUNS.get(name, 4000)}"]
        length = [f"-max_total_time={seconds}"] if seconds else short
        result = subprocess.run(
            [build / f"fuzz_{name}", *LIMITS, *length, f"-artifact_prefix={build}/{name}-", corpus],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            env={**os.environ, "TMPDIR": scratch},
        )
    end = re.search(r"#(\d+)\s+DONE\s+cov: (\d+)", result.stderr)
    if result.returncode == 0 and end:
        print(f"fuzz: {name}: nothing found in {end[1]} runs, over {end[2]} edges", flush=True)
        return True
    report = [line for line in result.stderr.splitlines() if not re.match(r"#\d+\t", line)]
    print(f"fuzz: {name} failed:", *report[-80:], sep="\n", flush=True)
    return False


def main(folder, jobs, seconds="0", *names):
    if not seconds.isdigit() or set(names) - SEEDS.keys():
        sys.exit(f"fuzz: give a number of seconds, then any of: {' '.join(SEEDS)}")
    build = Path(folder).resolve()
    with ThreadPoolExecutor(int(jobs)) as pool:
        passed = list(pool.map(lambda name: fuzz(build, name, int(seconds)), names or SEEDS))
    sys.exit(0 if all(passed) else 1)


if __name__ == "__main__":
    main(*sys.argv[1:])
