"""The roots of large assignment problems."""

import subprocess
from pathlib import Path
from statistics import median

from context import Context
from instances import ROOT, Published, published_qaps
from peers import time_scale
from runner import GRACE_SECONDS, Run, Runner
from tables import Table, bound, figure, marked

RELEASE = "2a5eeb1"  # the first one, which decomposes every block in full
COMPARED, RELEASE_GOAL, THREADS_GOAL = ("nug30", "tai35b", "tho40"), 4, 1.5
LARGEST, LARGEST_SECONDS = "tai50b", 1300
LONG_SECONDS = 900  # a cap for the runs that are compared

# A second thread gains only while the host grants both cores, and that changes by the minute. So
# all the rows take turns, on one thread and on two, for so many rounds.
ROUNDS = 7


def build_release(runner: Runner) -> Path:
    folder = runner.tools / RELEASE
    folder.mkdir(exist_ok=True)
    sources = subprocess.check_output(["git", "-C", ROOT, "archive", RELEASE])
    subprocess.run(["tar", "-x", "-C", folder], input=sources, check=True)
    subprocess.run(["make", "-s", "-C", folder], check=True, stdout=subprocess.DEVNULL)
    return folder / "build" / "bbcpop"


def reach(runner: Runner, program: Path, row: Published, threads: int, limit: float,
          turn: int = 0) -> Run:
    return runner.measure(program, runner.path(row.instance), "--method", "admm", "--target",
                          row.bound, "--threads", threads, "--time-limit", limit, "--no-solution",
                          "-q", cap=limit + GRACE_SECONDS, about=str(turn), repeats=False)


def rows_named(context: Context, *names: str) -> list[Published]:
    return [row for row in published_qaps()
            if row.instance.name in names and context.wants(row.instance)]


def tracking_part(context: Context) -> None:
    """nug30, tai35b and tho40 to the paper's bounds, beside the first release"""
    runner = context.runner
    table = Table(f"Seconds and iterations to the paper's bound; the fastest of {ROUNDS} runs, "
                  "but for the release",
                  {"Instance": 8, "Release": 12, "One thread": 12, "Ratio to its median": 5,
                   "Two threads": 12, "Its ratio": 5, "Of the medians": 5})
    rows = rows_named(context, *COMPARED)
    rounds = [[reach(runner, runner.program, row, threads, LONG_SECONDS, turn)
               for row in rows for threads in (1, 2)] for turn in range(ROUNDS)]
    for k, row in enumerate(rows):
        old = reach(runner, build_release(runner), row, 1, LONG_SECONDS)
        ones, twos = [runs[2 * k] for runs in rounds], [runs[2 * k + 1] for runs in rounds]
        one, two = (min(runs, key=lambda run: run.seconds) for runs in (ones, twos))
        usual_one, usual_two = (median(run.seconds for run in runs) for runs in (ones, twos))
        cells = [marked(f"{figure(run.seconds)}; {run.iterations:,}", run.reaches(row.bound))
                 for run in (old, one, two)]
        name = row.instance.name
        table.add(name, *cells[:2], figure(old.seconds / usual_one), cells[2],
                  figure(one.seconds / two.seconds), figure(usual_one / usual_two))
        context.all_of(f"{name}: reached", [run.reaches(row.bound) for run in ones + twos])
        context.at_least(f"{name}: against the release", old.seconds / usual_one, RELEASE_GOAL)
        context.at_least(f"{name}: two threads", one.seconds / two.seconds, THREADS_GOAL)


def tai50b_part(context: Context) -> None:
    """the paper's hardest row, one block of 2,501, on one thread"""
    runner = context.runner
    for row in rows_named(context, LARGEST):
        run = reach(runner, runner.program, row, 1, round(LARGEST_SECONDS * time_scale(context)))
        table = Table(LARGEST, {"Paper's LBv": 11, "LBv": 11, "Iterations": 6, "Seconds": 7})
        table.add(bound(row.bound), bound(run.number("LBv")), run.iterations, figure(run.seconds))
        context.all_of(f"{LARGEST}: reached in time", [run.reaches(row.bound)])
