"""Try the seeds FIRST to LAST. The files of each study that fails stay in target/studies."""

import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor

from programs import ROOT, SolverError

from .compare import try_seed


def passes(seed):
    folder = ROOT / "target" / "studies" / str(seed)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    try:
        try_seed(seed, folder)
    except (AssertionError, SolverError) as failure:
        print(f"seed {seed}: {failure}", flush=True)
        return False
    shutil.rmtree(folder)
    return True


def main(first, last):
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        outcomes = list(pool.map(passes, range(int(first), int(last) + 1)))
    print(f"{sum(outcomes)} of {len(outcomes)} studies agree")
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
