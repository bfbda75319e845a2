"""No bound ever passes the optimum: random problems against brute force, with no tolerance.

VALIDITY_ROUNDS=N runs N times as many problems."""

import json
import os
import zlib
from contextlib import contextmanager
from fractions import Fraction

import pytest

from random_problems import (ROW_TOLERANCE, random_frustrated_problem, random_open_problem,
                             random_problem, random_qap, sample_size, term_values)

ROUNDS = int(os.environ.get("VALIDITY_ROUNDS", "1"))
PROBLEMS_PER_RUN = sample_size(30) * ROUNDS

# Ample for problems this small, and it keeps one that converges slowly from holding up the rest.
TO_THE_END = "--max-iter 1500"
RUNS = [
    *(f"--method {method} {options}" for method in ("bp", "admm") for options in (
        TO_THE_END, "--max-iter 3", "--max-iter 40 --order 3", "--max-iter 300 --lambda 100",
        "--max-iter 100 --ordering dense --tol 1e-12")),
    f"--cuts {TO_THE_END}", "--cuts --max-iter 3",
    *(f"--method {method} --max-iter 200 --kernel {kernel}" for method in ("bp", "admm")
      for kernel in ("avx512", "avx2", "portable", "lapack")),
]


def exact(text):
    return json.loads(text, parse_float=Fraction)


def solve_all(bbcpop, files, options):
    """The reports, with exact numbers. Each file gets a certificate beside it."""
    process = bbcpop.run("--threads", 1, "--certificate", "%n.json", *options.split(), *files,
                         status=None)
    if "--kernel" in options and "processor" in process.stderr:
        pytest.skip("this processor lacks the kernel")
    assert process.returncode == 0, process.stderr
    reports = [exact(line) for line in process.stdout.splitlines()]
    assert len(reports) == len(files)
    return reports


def seeds(options, count):
    first = zlib.crc32(options.encode())
    return range(first, first + count)


@contextmanager
def shown_on_failure(file, report):
    try:
        yield
    except AssertionError as failure:
        raise AssertionError(f"{file}:\n{file.read_text()}\n{report}") from failure


def check_bound(report, sign, best):
    """`best` is the value of some feasible point, or None if none is known."""
    if report["status"] == "infeasible":
        assert best is None
    elif best is not None:
        assert report["LBv"] <= sign * best
        assert sign * report["bound"] <= sign * best


def check_solution(report, problem):
    point = report["solution"]
    tolerance = 0 if problem.is_discrete() else ROW_TOLERANCE
    assert all(variable.admits(point[name]) for name, variable in problem.variables.items())
    assert problem.is_feasible(point, tolerance)
    if epigraph := problem.epigraph:
        assert problem.epigraph_row().holds(point, ROW_TOLERANCE)
        slack = ROW_TOLERANCE * abs(point["z"])
        assert epigraph.lower is None or point["z"] >= epigraph.lower - slack
        assert epigraph.upper is None or point["z"] <= epigraph.upper + slack
    values = term_values(problem.stated_objective(), point)
    assert abs(report["objective"] - sum(values)) <= sum(map(abs, values)) / 10**14


def check_answer(report, problem):
    """Returns the best value that brute force finds."""
    best = problem.best_sample()
    check_bound(report, problem.sign, best)
    if report["solution"] is not None:
        check_solution(report, problem)
    return best


def check_certificate(bbcpop, file, number, report, sign, best):
    verdict = exact(bbcpop.run("verify", file, f"{number}.json").stdout)
    assert verdict["valid"]
    if report["status"] == "infeasible" or verdict["LBv"] is None:
        assert best is None
        return
    assert best is None or verdict["LBv"] <= sign * best
    terms = exact((bbcpop.directory / f"{number}.json").read_text())["unit_form"]["objective"]
    scale = max(abs(report["LBv"]), *(abs(term[0]) for term in terms))
    assert abs(verdict["LBv"] - report["LBv"]) <= scale / 10**7 + Fraction(1, 10**290)


def check_all(bbcpop, problems, options):
    """Solves the problems, checks all that is reported, and returns the reports."""
    files = [problem.write(bbcpop.directory, str(k)) for k, problem in enumerate(problems, 1)]
    reports = solve_all(bbcpop, files, options)
    for number, (problem, file, report) in enumerate(zip(problems, files, reports), 1):
        with shown_on_failure(file, report):
            best = check_answer(report, problem)
            check_certificate(bbcpop, file, number, report, problem.sign, best)
    return reports


@pytest.mark.parametrize("options", RUNS)
def test_random_problems(bbcpop, options):
    reports = check_all(bbcpop, [*map(random_problem, seeds(options, PROBLEMS_PER_RUN))], options)
    assert sum(report["solution"] is not None for report in reports) > len(reports) / 2


@pytest.mark.parametrize("options", [f"--cuts {TO_THE_END}", "--cuts --max-iter 150 --tol 1e-9"])
def test_problems_that_need_cuts(bbcpop, options):
    problems = [*map(random_frustrated_problem, seeds(options, 20 * ROUNDS))]
    reports = check_all(bbcpop, problems, options)
    assert any(report["cuts"]["added"] for report in reports)


def test_inferred_bounds_keep_the_optimum(bbcpop):
    problems = [random_open_problem(seed) for seed in range(200 * ROUNDS)]
    files = [problem.write(bbcpop.directory, str(k)) for k, problem in enumerate(problems)]
    output = bbcpop.run("--threads", 1, "--method", "admm", "--max-iter", 200, *files, status=1)
    reduced = 0
    for problem, file, report in zip(problems, files, map(exact, output.stdout.splitlines())):
        with shown_on_failure(file, report):
            if report["status"] == "error":
                assert "is unbounded" in report["error"]["message"]
            else:
                check_answer(report, problem)
                reduced += 1
    assert reduced > len(files) / 3


@pytest.mark.parametrize("options", [run for run in RUNS if "--order" not in run.split()])
def test_random_assignments(bbcpop, options):
    problems = {seed: random_qap(seed) for seed in seeds(options, 4 * ROUNDS)}
    files = [bbcpop.write(f"{seed}.dat", text) for seed, (text, _) in problems.items()]
    reports = solve_all(bbcpop, files, options)
    for number, ((_, costs), file, report) in enumerate(zip(problems.values(), files, reports), 1):
        best = min(costs.values())
        check_bound(report, 1, best)
        cost = costs[tuple(place - 1 for place in report["permutation"])]
        assert abs(report["objective"] - cost) <= max(map(abs, costs.values())) / 10**13
        check_certificate(bbcpop, file, number, report, 1, best)


@pytest.mark.parametrize("target", ["pop", "pip"])
def test_convert_keeps_the_problem(bbcpop, target):
    problems = [random_problem(seed) for seed in seeds(target, PROBLEMS_PER_RUN)]
    files = [problem.write(bbcpop.directory, f"old{k}") for k, problem in enumerate(problems)]
    copies = [bbcpop.write(f"new{k}.{target}", bbcpop.run("convert", file, "--to", target).stdout)
              for k, file in enumerate(files)]
    reports = solve_all(bbcpop, files + copies, f"--method admm {TO_THE_END}")
    for problem, copy, old, new in zip(problems, copies, reports, reports[len(files):]):
        assert new["sense"] == old["sense"]
        check_answer(new, problem)
        if old["status"] == new["status"] == "optimal":
            size = sum(abs(c) for c, _ in problem.objective) + abs(old["objective"])
            assert abs(new["objective"] - old["objective"]) <= size / 10**4, copy.read_text()
        assert bbcpop.run("convert", copy, "--to", target).stdout == copy.read_text()


DEGENERATE = {
    "constant.pop": ("minimize 4.25", Fraction("4.25")),
    "zero.pop": ("binary x\nminimize 0 x", 0),
    "one-binary.pop": ("binary x\nminimize 3 - 2 x", 1),
    "one-box.pop": ("box x\nminimize x^2 - x", Fraction(-1, 4)),
    "unused.pop": ("binary a b c\nbox d e\nminimize 2 - b", 1),
    "edgeless.pop": ("box x1..x5\nminimize x1 - x2 + x3^2 - x4^2 + 2 x5^2 - 2 x5", Fraction(-5, 2)),
    "disconnected.pop": ("binary a b c d\nminimize a + b - 3 a b + 2 c d - c - d", -2),
    "cancels.pop": ("box x y\nminimize 0.1 x y + 0.2 x y - 0.3 x y + 1", 1),
    "all-fixed.pop": ("binary a b\nminimize 5 a b\nsubject to\na + b = 2", 5),
    "all-excluded.pop": ("box a b\nminimize -a b\nsubject to\na b = 0", 0),
    "zero.dat": ("3\n" + "0 0 0\n" * 6, 0),
    "one.dat": ("1\n3\n4\n", 12),
}


@pytest.mark.parametrize("options", ["--method bp", "--method admm", "--cuts", "--lambda 1000"])
def test_degenerate_problems(bbcpop, options):
    files = [bbcpop.write(name, text + "\n") for name, (text, _) in DEGENERATE.items()]
    reports = solve_all(bbcpop, files, options)
    for number, (file, report) in enumerate(zip(files, reports), 1):
        best = DEGENERATE[file.name][1]
        assert report["status"] == "optimal", file.name
        assert best - Fraction(1, 10**4) <= report["bound"] <= best, file.name
        assert abs(report["objective"] - best) <= Fraction(1, 10**9), file.name
        check_certificate(bbcpop, file, number, report, 1, best)


@pytest.mark.parametrize("factor", [2**26 - 1, 94906267, 2**31 + 1])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_product_of_whole_numbers_may_not_fit_a_double(bbcpop, factor, sign):
    bbcpop.write("a.dat", f"2\n\n0 {sign * factor}\n0 0\n\n0 {factor}\n{factor} 0\n")
    report = bbcpop.report("a.dat", "--exact")
    assert 0 <= sign * factor**2 - Fraction(report["LBv"]) <= 1e-5 * factor**2
