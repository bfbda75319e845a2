"""Cheap rows of the paper's tables: our bound reaches the paper's, and stays under the optimum."""

import csv

import pytest

from conftest import DATA

# The published bounds have seven digits, and were found to a width of 1e-4 or 1e-5.
SLACK = 2e-5

both_methods = pytest.mark.parametrize("method", ["bp", "admm"])


def published_row(table, **wanted):
    lines = (DATA / f"published-{table}.tsv").read_text().splitlines()
    rows = csv.DictReader((line for line in lines if not line.startswith("#")), delimiter="\t")
    (row,) = (row for row in rows if all(row[key] == str(value) for key, value in wanted.items()))
    return row


def solve_to_published(bbcpop, path, method, row):
    target = float(row["LBv"]) - SLACK * abs(float(row["LBv"]))
    report = bbcpop.report(path, "--method", method, "--target", target, "--no-solution")
    assert report["LBv"] >= target or report["status"] == "optimal"
    return report


@both_methods
@pytest.mark.parametrize("degree, blocks, domain, complementarity", [
    (2, 160, "binary", 0), (2, 160, "box", 1), (6, 22, "binary", 1), (8, 20, "binary", 1),
])
def test_arrow(bbcpop, method, degree, blocks, domain, complementarity):
    row = published_row("arrow", degree=degree, blocks=blocks, domain=domain,
                        complementarity=complementarity)
    sizes = [word for size in ("degree", "a", "b", "c", "blocks")
             for word in (f"--{size}", row[size])]
    bbcpop.run("generate", "arrow", *sizes, f"--{domain}", "-o", "arrow.pop",
               *["--complementarity"] * complementarity)
    report = solve_to_published(bbcpop, "arrow.pop", method, row)
    best = float(row["best_01"])
    assert report["LBv"] <= best
    assert report["LBv"] <= report["objective"] <= best + 0.01 * abs(best)
    assert report["problem"]["variables"] == int(row["n"])
    assert report["relaxation"]["blocks"] == blocks
    if not complementarity:
        assert report["relaxation"]["max_block"] == int(row["block_size"])


@both_methods
@pytest.mark.parametrize("name", ["chr12a", "nug12"])
def test_qap(bbcpop, shared, method, name):
    row = published_row("qap", instance=name)
    report = solve_to_published(bbcpop, shared / "data" / "qaplib" / f"{name}.dat", method, row)
    assert report["LBv"] <= report["bound"] <= float(row["best_known"]) <= report["objective"]


def test_a_cooled_block_passes_its_published_bound_and_settles(bbcpop, shared):
    row = published_row("qap", instance="nug20")
    report = bbcpop.report(shared / "data" / "qaplib" / "nug20.dat", "--method", "admm")
    assert report["status"] == "converged"
    assert float(row["LBv"]) <= report["LBv"] <= float(row["best_known"])
