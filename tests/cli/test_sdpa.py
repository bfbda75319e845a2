"""CSDP, given `convert --to sdpa`, finds the value that both our methods do."""

import itertools
import random
import re
import shutil
import subprocess

import pytest

from conftest import TIMEOUT_SECONDS

pytestmark = pytest.mark.skipif(not shutil.which("csdp"), reason="CSDP is not installed")

# A face leaves no interior point, which costs CSDP some digits.
TOLERANCE = 1e-4


def quadratic(seed, count):
    """Fractional coefficients, so that no run ends early by rounding its bound to an integer."""
    draw = random.Random(seed)
    names = [f"x{i}" for i in range(1, count + 1)]
    monomials = names + [f"{x} {y}" for x, y in itertools.combinations(names, 2)]
    return " ".join(f"{draw.uniform(-1, 1):+.3f} {monomial}" for monomial in monomials)


def frustrated(count):
    """The cut of a complete graph, whose relaxation is not tight for an odd count."""
    return " ".join(f"+ 0.7 (x{i} - x{j})^2"
                    for i, j in itertools.combinations(range(1, count + 1), 2))


# The text, the options, and what the report must count for the case to test what it is meant to.
PROBLEMS = {
    "binary": (f"binary x1..x9\nminimize {quadratic(1, 9)} + 2.5", [], None),
    "maximum": (f"binary x1..x5\nmaximize {frustrated(5)}", [], None),
    "intervals": (f"box x1..x4 in [-2, 3]\nspin x5 x6\nminimize {quadratic(2, 6)}", [], None),
    "order 2": (f"box x1..x4\nminimize {quadratic(3, 4)} + 1.5 x1^2 x2", ["--order", 2], None),
    "face": (f"binary x1..x7\nmaximize {frustrated(7)} {quadratic(4, 7)}\n"
             "subject to x1 + x2 + 2 x3 + x4 + x5 = 3", [], "faces"),
    "row": (f"box x1..x5\nminimize {quadratic(5, 5)}\n"
            "subject to x1 x2 + x3^2 + x4 x5 <= 0.4\nx1 + x5 >= 0.7", [], "rows"),
    "seed": (f"box x1..x6\nminimize {quadratic(7, 6)}", ["--seed", 5], None),
    "penalty": (f"binary x1..x6\nminimize {quadratic(6, 6)}\nsubject to x1 + x2 + x3 + x4 = 2",
                ["--lambda", 3], None),
}


def csdp_value(bbcpop, path, options):
    bbcpop.run("convert", path, "--to", "sdpa", "-o", "relaxation.dat-s", *options)
    output = subprocess.run(["csdp", "relaxation.dat-s"], cwd=bbcpop.directory, check=False,
                            capture_output=True, text=True, timeout=TIMEOUT_SECONDS).stdout
    assert "Success" in output, output
    return float(re.search(r"Dual objective value: *(\S+)", output)[1])


def assert_same_value(bbcpop, path, options):
    value = csdp_value(bbcpop, path, options)
    scale = max(1, abs(value))
    for method in ("bp", "admm"):
        report = bbcpop.report(path, "--method", method, *options)
        assert -TOLERANCE <= (report["LBv"] - value) / scale <= TOLERANCE, method
    return report


@pytest.mark.parametrize("name", PROBLEMS)
def test_written_problem(bbcpop, name):
    text, options, counted = PROBLEMS[name]
    report = assert_same_value(bbcpop, bbcpop.write("problem.pop", text + "\n"), options)
    assert not counted or report["relaxation"][counted] > 0


@pytest.mark.parametrize("recipe", [
    "arrow --degree 2 --a 6 --b 2 --c 2 --blocks 3 --binary",
    "arrow --degree 3 --a 4 --b 1 --c 1 --blocks 3 --box --complementarity",
    "chordal --degree 2 --n 24 --radius 0.22 --box",
])
def test_generated_problem(bbcpop, recipe):
    bbcpop.run("generate", *recipe.split(), "-o", "problem.pop")
    assert assert_same_value(bbcpop, "problem.pop", [])["relaxation"]["blocks"] > 1


@pytest.mark.parametrize("seed", range(1, 7))
def test_admm_closes_in_on_a_degenerate_relaxation(bbcpop, seed):
    """Box variables at order 2, where the bound lags far behind the estimate."""
    bbcpop.run("generate", "dense", "--degree", 4, "--n", 8, "--box", "--seed", seed,
               "-o", "dense.pop")
    value = csdp_value(bbcpop, "dense.pop", [])
    lbv = bbcpop.report("dense.pop", "--method", "admm")["LBv"]
    assert abs(lbv - value) <= TOLERANCE * abs(value)
