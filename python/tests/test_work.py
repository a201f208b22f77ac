"""Long work beside Python's threads, signals and processes."""

import multiprocessing
import os
import pickle
import resource
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import polars
import pytest
from dask.distributed import Client, LocalCluster
from polars.testing import assert_frame_equal

import souspoint

# Hours of work, so that a test can end only by its being stopped.
ENDLESS = """
import sys, threading, time
import souspoint

block = souspoint.open("cube.med").eval("F", {"F": "X * INST"}, on="points", time=range(200_000))
block.fields

def speak():
    time.sleep(0.5)
    print("working", flush=True)

threading.Thread(target=speak).start()
try:
    block.JOB
except KeyboardInterrupt:
    print("stopped", len(souspoint.open("frame.rmed").table("DEPL")))
"""


@pytest.mark.parametrize("job", ["summary('F')", "integrate('F')", "table('F', top=1)", "cloud('F', output='o.pvd')"])
def test_other_threads_run_during_a_job_and_ctrl_c_stops_it(job, cube):
    cube(40).write("cube.med")
    before = set(os.listdir())
    with subprocess.Popen(
        [sys.executable, "-c", ENDLESS.replace("JOB", job)], stdout=subprocess.PIPE, text=True
    ) as child:
        guard = threading.Timer(120, child.kill)
        guard.start()
        assert child.stdout.readline() == "working\n"
        child.send_signal(signal.SIGINT)
        assert child.stdout.read() == "stopped 218\n"
        guard.cancel()
    assert set(os.listdir()) == before


def test_batches_are_bounded_and_make_up_the_table(cube):
    block = cube(40).eval("F", {"F": "X + INST"}, on="points", time=[0, 1])
    batches = [batch["F"] for batch in block.batches("F")]
    assert len(batches) >= 4 and max(map(len, batches)) < 300_000
    np.testing.assert_array_equal(np.concatenate(batches), block.table("F")["F"])


def test_a_table_beyond_the_memory_is_an_error_and_still_comes_in_batches(cube):
    block = cube(40).eval("F", {"F": "X"}, on="points", time=range(100_000))
    # Some systems would promise any amount.
    usual = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (1 << 40, usual[1]))
    try:
        with pytest.raises(souspoint.UnsuitableError, match=r"51200000000 rows takes .* batches"):
            block.table("F")
    finally:
        resource.setrlimit(resource.RLIMIT_AS, usual)
    assert len(next(block.batches("F"))) > 0


def test_threads_share_a_study(study):
    expected = study.table("SIEF_ELGA")["SIXX"]
    found = []
    threads = [threading.Thread(target=lambda: found.append(study.table("SIEF_ELGA")["SIXX"])) for _ in range(8)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    np.testing.assert_array_equal(found, [expected] * 8)


def worst(study, steps):
    return study.table("SIEF_ELGA", step=steps, derive="von-mises", envelope="max", over="cell")


def test_a_pickled_study_keeps_its_model_in_another_folder(monkeypatch):
    study = souspoint.open("frame.mail", model=Path("frame.comm"), unit={21: "section.mail"}, conventions="v18")
    expected = study.table()["COOR_Z"]
    pickled = pickle.dumps(study)
    monkeypatch.chdir("..")
    np.testing.assert_array_equal(pickle.loads(pickled).table()["COOR_Z"], expected)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_works_after_its_parent_has(study):
    expected = worst(study, 2)["VMIS"]
    with multiprocessing.get_context("fork").Pool(1) as pool:
        np.testing.assert_array_equal(pool.apply_async(worst, (study, 2)).get(120)["VMIS"], expected)


def test_a_cluster_of_two_processes_gives_the_table_of_a_single_run(study):
    formulas = {name: f"{rank + 1} * sin(X + Z * INST)" for rank, name in enumerate(study.components("SIEF_ELGA"))}
    souspoint.open("block.mail").eval("SIEF_ELGA", formulas, on="points", time=range(12), output="long.med")
    transient = souspoint.open("long.med")
    steps = [step.number for step in transient.steps("SIEF_ELGA")]

    def part(study, step):
        return os.getpid(), study.table("SIEF_ELGA", step=step, derive="von-mises")

    cluster = LocalCluster(n_workers=2, threads_per_worker=1, processes=True, dashboard_address=None)
    with cluster, Client(cluster) as client:
        workers = list(client.scheduler_info()["workers"])
        parts = client.gather([client.submit(part, transient, step, workers=workers[step % 2]) for step in steps])
    assert len({process for process, _ in parts} - {os.getpid()}) == 2
    whole = transient.table("SIEF_ELGA", derive="von-mises")
    assert_frame_equal(polars.concat(polars.DataFrame(table) for _, table in parts), polars.DataFrame(whole))
