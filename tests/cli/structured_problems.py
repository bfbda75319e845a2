"""Families for the rules that rest on structure: sparse graphs, quadratics over a box, and blocks
whose eigenspace is tracked. The large ones have a planted optimum."""

import itertools
import random
from fractions import Fraction

from awkward_problems import collected, short_decimal
from branching_problems import KnownProblem, enumerated, equal_couplings
from brute_force import box_minimum
from random_problems import Row, Variable

BINARY, SPIN = Variable("binary", 0, 1), Variable("spin", -1, 1)
WEIGHTS = [lambda rng: 1, lambda rng: rng.choice([0, 1, 1, 2]), lambda rng: rng.randint(1, 10**5),
           lambda rng: abs(short_decimal(rng))]


def small_graphs(rng):
    """With ties, zero weights and a few fields."""
    names, weight = [f"v{k}" for k in range(rng.randint(4, 9))], rng.choice(WEIGHTS)
    pairs = list(itertools.combinations(names, 2))
    monomials = rng.sample(pairs, rng.randint(3, min(len(pairs), 2 * len(names))))
    monomials += [(name,) for name in rng.sample(names, rng.choice([0, 0, 1, 4]))]
    terms = [(rng.choice([-1, 1]) * weight(rng), monomial) for monomial in monomials]
    return enumerated(dict.fromkeys(names, rng.choice([BINARY, SPIN, SPIN])),
                      [*terms, (Fraction(1, 2), ())])


def lattice(rng, side, weight):
    """A cubic torus."""
    return [(v, v - v // step % side * step + (v // step + 1) % side * step, weight(rng))
            for v in range(side**3) for step in (1, side, side * side)]


def loops(rng, count, loop_count):
    """No point satisfies every edge of a loop, and the planted one misses only the lightest."""
    signs, weight = [rng.choice([-1, 1]) for _ in range(count)], rng.choice(WEIGHTS)
    terms, least = [(signs[0], ("s0",))], -1
    for _ in range(loop_count):
        loop = rng.sample(range(count), rng.randint(3, 6))
        lightest, *rest = sorted(weight(rng) for _ in loop)
        couplings = [lightest, *(-own for own in rest)]
        terms += [(coupling * signs[u] * signs[v], (f"s{u}", f"s{v}"))
                  for coupling, u, v in zip(couplings, loop, [*loop[1:], loop[0]])]
        least += sum(couplings)
    return KnownProblem({f"s{k}": SPIN for k in range(count)}, collected(terms), least=least)


def frustrated_loops(rng):
    """Sparse, but too wide for elimination."""
    count = rng.randint(60, 120)
    return loops(rng, count, rng.randint(count // 2, count))


def glued_blocks(rng):
    """Each block shares one spin with those before, so their optima add up."""
    names, terms, least = ["hinge"], [], 0
    for prefix in "abc"[:rng.randint(2, 3)]:
        block, unit = equal_couplings(rng, 33), rng.choice([1, 1, Fraction(1, 10)])
        own = {name: prefix + name for name in block.variables} | {"s0": rng.choice(names)}
        terms += [(unit * c, (own[u], own[v])) for c, (u, v) in block.objective]
        names += list(own.values())[1:]
        least += unit * block.least
    return KnownProblem(dict.fromkeys(names, SPIN), terms, least=least)


def singular_quadratic(rng, count=5):
    """A sum of a few squares of either sign, often with a flat direction or a zero row."""
    vectors = [(rng.choice((-2, 2, 2)), [rng.choice((-2, -1, 0, 0, 1, 3)) for _ in range(count)])
               for _ in range(rng.randint(1, 3))]
    q = [[sum(sign * v[i] * v[j] for sign, v in vectors) for j in range(count)]
         for i in range(count)]
    return q, [-row[0] // 2 if rng.random() < 0.5 else rng.randint(-9, 9) for row in q]


def singular_boxes(rng):
    count, unit = rng.randint(2, 5), rng.choice([1, 1, Fraction(1, 10), Fraction(1, 10**9)])
    q, c = singular_quadratic(rng, count)
    names = [f"x{k}" for k in range(count)]
    terms = [(q[i][j] // 2, (names[i], names[j])) for i in range(count) for j in range(count)]
    terms += [(1, ()), *((own, (name,)) for own, name in zip(c, names))]
    return KnownProblem(dict.fromkeys(names, Variable("box", 0, 1)),
                        collected((unit * own, factors) for own, factors in terms),
                        least=unit * (1 + box_minimum(q, c)))


def tracked_spins(rng):
    return loops(rng, rng.randint(195, 215), 600)


def weighted_pairs(rng, size, count):
    return {pair: rng.randint(1, 9)
            for pair in rng.sample(list(itertools.combinations(range(size), 2)), count)}


def laid_on_itself(rng, size, graph):
    """No overlap of a weighted graph with itself is above the sum of the squares."""
    place = rng.sample(range(size), size)
    names = [[f"x{i}_{place[j]}" for j in range(size)] for i in range(size)]
    terms = [(graph[i, k] * graph[edge], (names[i][j], names[k][m]))
             for i, k in graph for edge in graph for j, m in (edge, edge[::-1])]
    rows = [Row([(1, (name,)) for name in line], "=", 1) for line in (*names, *zip(*names))]
    return KnownProblem(dict.fromkeys(sorted(itertools.chain(*names)), BINARY), terms, -1, rows,
                        least=-sum(weight**2 for weight in graph.values()))


def tracked_assignments(rng, size=15):
    return laid_on_itself(rng, size, weighted_pairs(rng, size, 2 * size))


def folded_assignments(rng, sizes=(10, 12)):
    """The graph keeps one or two mirrors, each of which flips a bit of the first vertices."""
    size, flips = rng.randint(*sizes), range(rng.choice([2, 4]))
    graph = {tuple(sorted(v ^ flip if v < size // 4 * 4 else v for v in pair)): weight
             for pair, weight in weighted_pairs(rng, size, size).items() for flip in flips}
    return laid_on_itself(rng, size, graph)


def cooled_assignments(rng):
    return folded_assignments(rng, sizes=(20, 21))


FAMILIES = {family.__name__: family
            for family in (small_graphs, frustrated_loops, glued_blocks, singular_boxes,
                           tracked_spins, tracked_assignments, folded_assignments,
                           cooled_assignments)}
TREES = ["--exact", "--exact --tol 0", "--exact --node-limit 2", "--exact --tol 1e-8 --threads 2"]
KERNELS = ["", "--kernel portable", "--threads 2"]
OPTIONS = dict.fromkeys(FAMILIES, TREES) | {
    "glued_blocks": ["--exact --node-limit 9", "--exact --tol 0 --node-limit 3",
                     "--exact --threads 2 --node-limit 30"],
    "tracked_spins": [f"--method admm --ordering dense --max-iter 90 {more}" for more in KERNELS],
    "tracked_assignments": ["--exact --tol 0",
                            *(f"--method admm --max-iter 60 {more}" for more in KERNELS)],
    "folded_assignments": ["--method admm --threads 2", "--method bp --max-iter 60", "--tol 1e-9",
                           "--method admm --max-iter 30 --kernel portable"],
    "cooled_assignments": ["--method admm --max-iter 50 --threads 2", "--method admm",
                           "--method admm --time-limit 0.3", "--exact --node-limit 2"],
}


def structured_problem(family, seed):
    return FAMILIES[family](random.Random(f"{family} {seed}"))
