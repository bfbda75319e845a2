"""--exact on sparse graphs and on quadratics over a box: the optimum against independent truth, and
a proof that verifies, with the steps that these families need."""

import itertools
import json
import random
from fractions import Fraction

import pytest
from brute_force import box_minimum
from random_problems import sample_size
from structured_problems import lattice, singular_quadratic

EXACT = ("--exact", "--threads", 1, "--certificate", "proof")


def solve(bbcpop, path, *options):
    """The report and the proof's steps."""
    report = bbcpop.report(path, *EXACT, *options)
    proved = bbcpop.report("verify", path, "proof")["LBv"]
    assert proved >= report["LBv"] - 1e-7 * abs(report["LBv"])
    lines = (bbcpop.directory / "proof").read_text().splitlines()
    return report, [json.loads(line) for line in lines[1:-1]]


def kinds(steps):
    return {step["step"] + ("+ties" if step.get("ties") else "") for step in steps}


def write_graph(bbcpop, edges):
    count = 1 + max(max(u, v) for u, v, _ in edges)
    lines = [f"{count} {len(edges)}", *(f"{u + 1} {v + 1} {w}" for u, v, w in edges)]
    return bbcpop.write("graph.mc", "\n".join(lines) + "\n")


def maximum_cut(edges):
    vertices = sorted({v for edge in edges for v in edge[:2]})
    pairs = [(vertices.index(u), vertices.index(v), w) for u, v, w in edges]
    return max(sum(w for u, v, w in pairs if (sides >> u ^ sides >> v) & 1)
               for sides in range(1 << len(vertices) - 1))


def test_graphs_with_ties_and_zero_weights(bbcpop):
    rng = random.Random(1)
    seen = set()
    for _ in range(25):
        pairs = rng.sample(list(itertools.combinations(range(10), 2)), rng.randint(8, 22))
        edges = [(u, v, rng.choice((-1, 0, 1, 1, 2))) for u, v in pairs]
        report, steps = solve(bbcpop, write_graph(bbcpop, edges), "--tol", 0)
        assert report["bound"] == report["objective"] == maximum_cut(edges)
        seen |= kinds(steps)
    assert "dominate+ties" in seen


@pytest.mark.parametrize("weight", [
    lambda rng: round(rng.gauss(0, 1e5)),
    lambda rng: rng.choice((-1, 1, 1, 0)),
    lambda rng: rng.randint(-99, 99) / 100,
], ids=["gaussian", "signs", "decimals"])
def test_cycles_agree_with_the_semidefinite_relaxation(bbcpop, weight):
    path = write_graph(bbcpop, lattice(random.Random(2), 5, weight))
    report, steps = solve(bbcpop, path, "--tol", 1e-9)
    other = bbcpop.report(path, "--exact", "--threads", 1, "--method", "admm", "--tol", 1e-9)
    assert report["status"] == other["status"] == "optimal"
    assert report["objective"] == other["objective"]
    identities = [step["identity"] for step in steps if "identity" in step]
    assert identities and not any(own["squares"] or "spins" in own for own in identities)


def test_a_lattice_is_tied_by_its_costs_and_may_stop_at_any_node(bbcpop):
    path = write_graph(bbcpop, lattice(random.Random(3), 6, lambda rng: round(rng.gauss(0, 1e5))))
    whole, steps = solve(bbcpop, path, "--tol", 0)
    assert whole["bound"] == whole["objective"] and "bound+ties" in kinds(steps)
    first, _ = solve(bbcpop, path, "--tol", 0, "--node-limit", 1)
    assert first["objective"] <= whole["objective"] <= first["bound"]


def glued(rng, blocks, order):
    """One graph, in which each block's first vertex is some vertex of an earlier block."""
    edges, count = [], 1
    for block in blocks:
        names = [rng.randrange(count), *range(count, count + order - 1)]
        edges += [(names[u], names[v], w) for u, v, w in block]
        count += order - 1
    return edges


@pytest.mark.parametrize("divisor", [1, 10][:sample_size(3)])
def test_the_cuts_of_blocks_add_up(bbcpop, divisor):
    """The blocks are too dense for elimination and for odd cycles."""
    rng = random.Random(4)
    blocks = [[(u, v, rng.randint(50, 99) / divisor)
               for u, v in itertools.combinations(range(45), 2)] for _ in range(3)]
    tight = ("--tol", 1e-6)
    optimum = sum(solve(bbcpop, write_graph(bbcpop, own), *tight)[0]["objective"] for own in blocks)
    path = write_graph(bbcpop, glued(rng, blocks, 45))
    report, steps = solve(bbcpop, path, *tight)
    assert report["status"] == "optimal" and report["objective"] == pytest.approx(optimum, 1e-12)
    assert "join+ties" in kinds(steps)
    stopped, steps = solve(bbcpop, path, *tight, "--node-limit", 2)
    assert stopped["objective"] <= report["objective"] <= stopped["bound"]
    assert "block" in kinds(steps)


def test_singular_quadratics_over_a_box(bbcpop):
    rng = random.Random(5)
    seen = set()
    for _ in range(25):
        q, c = singular_quadratic(rng)
        terms = [f"{q[i][j] // 2:+} x{i} x{j}" for i in range(5) for j in range(5)]
        terms += [f"{value:+} x{i}" for i, value in enumerate(c)]
        path = bbcpop.write("a.pop", f"box x0..x4\nminimize {' '.join(terms)}\n")
        report, steps = solve(bbcpop, path)
        optimum = box_minimum(q, c)
        assert report["status"] == "optimal" and Fraction(report["bound"]) <= optimum
        assert report["objective"] == pytest.approx(float(optimum), rel=2e-5, abs=2e-5)
        seen |= kinds(steps)
    assert {"concave", "dominate", "dominate+ties"} <= seen


def test_terms_that_merge_in_a_binary_variable_still_prove_the_first_bound(bbcpop):
    path = bbcpop.write("a.pop", "integer x in [0, 3]\nmaximize 9.9 x^5 + 0.9 x^8\n")
    report, steps = solve(bbcpop, path)
    assert "concave" in kinds(steps)
    assert Fraction(report["bound"]) >= Fraction("9.9") * 3**5 + Fraction("0.9") * 3**8


def test_only_variables_outside_the_constraints_go_to_their_ends(bbcpop):
    path = bbcpop.write("a.pop", "box a b c d e\nminimize -a^2 - b^2 - 2 c^2 - 3 d e - e + a d\n"
                                 "subject to\na b = 0\nc + d <= 1.5\n")
    report, steps = solve(bbcpop, path)
    assert report["objective"] == pytest.approx(-5.5)
    assert steps[0] == {"step": "concave", "node": 0, "variables": [0, 1, 4]}
