"""How the benchmarks measure."""

import json
import subprocess
import sys
import time


def best_seconds(work, repeats=3):
    """The shortest of a few runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def run_alone(case, overrides=None, **options):
    """Seconds and peak resident MB of `firmbid.run` in a new process. Needs Linux."""
    script = (
        "import json, sys, time, firmbid; case, overrides, options = json.loads(sys.argv[1]); run = firmbid.run;"
        "start = time.perf_counter(); run(case, overrides, **options);"
        "peak = next(line for line in open('/proc/self/status') if line.startswith('VmHWM'));"
        "print(time.perf_counter() - start, int(peak.split()[1]) / 1024)"
    )
    command = [sys.executable, "-c", script, json.dumps([case, overrides or {}, options])]
    return tuple(map(float, subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()))


def report(name, measured, target):
    print(f"{name}\n    {measured}\n    target: {target}", flush=True)
