"""The main case beside the first release's simulator, in CPU time. Needs git, the project's history, and Linux."""

import io
import os
import signal
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

from benchmarks.timing import report

ROOT = Path(__file__).parent.parent
RELEASE = "a63ff36"
RUN = "import sys, time, firmbid; firmbid.run(sys.argv[1], paths=int(sys.argv[2])); print(time.process_time())"


def start(code, case, paths):
    """`code` is the folder whose packages are run."""
    environment = {**os.environ, "PYTHONPATH": str(code)}
    command = [sys.executable, "-c", RUN, str(case), str(paths)]
    return subprocess.Popen(command, cwd=code, env=environment, stdout=subprocess.PIPE, text=True)


def in_turns(processes, seconds):
    """Each runs for its `seconds` while the others stand still, so that all meet the same load on the machine."""
    try:
        for each in processes:
            each.send_signal(signal.SIGSTOP)
        while any(each.poll() is None for each in processes):
            for each, turn in zip(processes, seconds, strict=True):
                if each.poll() is None:
                    each.send_signal(signal.SIGCONT)
                    time.sleep(turn)
                    each.send_signal(signal.SIGSTOP)
    finally:
        for each in processes:
            each.kill()
    return [float(each.stdout.read()) for each in processes]


def beside_the_first_release():
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
    with tempfile.TemporaryDirectory() as released:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(released, filter="data")
        case = Path(released, "cases/colombia-firm-energy.yaml")
        for code in (released, ROOT):  # so that neither is timed while it compiles
            start(code, case, 1).communicate()
        before, now = in_turns([start(released, case, 100), start(ROOT, case, 100)], [0.6, 0.3])
    report(
        f"The main case of {RELEASE}, with imports and pilot paths",
        f"{now:.0f} s of CPU against {before:.0f} s: {now / before:.2f} of the time",
        "at most 0.5",
    )


BENCHMARKS = [beside_the_first_release]
