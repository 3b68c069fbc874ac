import subprocess
import sys
import time
from functools import partial

import psutil

from spectrum_planner.algorithms.runtime.budget import Budget
from spectrum_planner.algorithms.runtime.second_core import (
    CompileJob,
    expecting,
    free_second_core,
    share_compiling,
)

PARENT = """
import functools, time
from spectrum_planner.algorithms.runtime.second_core import Compiler
compiler = Compiler(functools.partial(time.sleep, 60))
print(flush=True)
time.sleep(60)
"""


def test_another_kernel_starts_the_job_which_ends_with_its_block():
    with expecting(job := CompileJob("large", partial(time.sleep, 60))):
        share_compiling("large", Budget())
        assert job.compiler is None
        share_compiling("small", Budget())
        free_second_core(Budget())  # With no time limit there is nothing to protect.
        assert job.compiler.is_running
    assert not job.compiler.is_running


def test_a_timed_search_waits_for_the_job_with_the_clock_stopped():
    done = []
    with expecting(job := CompileJob("large", partial(time.sleep, 0.3), meanwhile=lambda: done.append(1))):
        share_compiling("small", Budget())
        free_second_core(budget := Budget(deadline=0.25))
        assert done and not job.compiler.is_running and not budget.over


def test_a_compiler_ends_even_if_its_parent_is_killed():
    with subprocess.Popen([sys.executable, "-c", PARENT], stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        compiler = psutil.Process(parent.pid).children()[0]
        parent.kill()

    def has_ended():
        try:
            return compiler.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert any(has_ended() or time.sleep(0.05) for _ in range(400))
