"""Every claim in a report is true: awkward random problems against exact arithmetic.

As a script it makes a long run, and prints what was false by kind; see --help."""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

import pytest

import assignment_problems
import awkward_problems
import branching_problems
import spin_problems
import structured_problems
from claims import SETTLED, check_report, check_verdict, gains_by_a_miss, is_near
from random_problems import sample_size, term_values

FAMILIES = {**dict.fromkeys(awkward_problems.FAMILIES, awkward_problems.awkward_problem),
            **dict.fromkeys(branching_problems.FAMILIES, branching_problems.branching_problem)}
# These have options of their own.
SPECIAL_FAMILIES = {
    **dict.fromkeys(spin_problems.FAMILIES, spin_problems.spin_problem),
    **dict.fromkeys(assignment_problems.FAMILIES, assignment_problems.assignment_problem),
    **dict.fromkeys(structured_problems.FAMILIES, structured_problems.structured_problem)}
SPECIAL_OPTIONS = spin_problems.OPTIONS | assignment_problems.OPTIONS | structured_problems.OPTIONS
# Problems take these in turn.
ROOT_OPTIONS = [
    "",
    "--method admm",
    "--cuts",
    "--order 2",
    "--max-iter 20",
    "--relaxation moment",
    "--method ipm --order 2 --max-iter 8",
    "--method ipm --relaxation dnn",
    "--method auto",
]
TREE_OPTIONS = [
    "--exact",
    "--exact --threads 2",
    "--exact --node-limit 3",
    "--exact --tol 0",
    "--exact --method bp",
    "--exact --method admm",
]
ROOT_PROBLEMS_IN_CI, TREE_PROBLEMS_IN_CI = sample_size(50), 15  # of each family
# A long run takes so many times fewer problems from these.
SLOWNESS = {"glued_blocks": 20, "tracked_spins": 20, "tracked_assignments": 20,
            "folded_assignments": 10, "cooled_assignments": 40}
BATCH_SIZE = 50
# A run that is still going after this long is taken never to end. Most take milliseconds.
ENDLESS_SECONDS = 20
MOST_WITHOUT_POINT = Fraction(1, 1000)
PROMPT_SECONDS = 1  # for the summary only
NO_POINT, ENDLESS = "no point", "did not end"
STEP = re.compile(r'^{"step": "(\w+)"', re.MULTILINE)


def exact(text):
    return json.loads(text, parse_float=Fraction)


def unit_form_of(certificate, options):
    """The proof of a tree has it on its first line."""
    with certificate.open() as file:
        return exact(file.readline() if "--exact" in options else file.read())["unit_form"]


def has_whole_values(problem):
    """And small enough for a double to hold them."""
    far = {name: 2 * max(1, abs(v.lower), abs(v.upper)) for name, v in problem.variables.items()}
    return (problem.is_discrete() and all(c % 1 == 0 for c, _ in problem.objective)
            and sum(map(abs, term_values(problem.objective, far))) < 2**53)


def fitted(options, problem):
    """Without an option that the problem cannot take."""
    if problem.degree() > 4:
        options = options.replace("--order 2", "")
    if not has_whole_values(problem):
        options = options.replace("--tol 0", "")
    return tuple(options.split())


@dataclass
class Tally:
    statuses: Counter = field(default_factory=Counter)
    feasible: int = 0
    optima_known: int = 0
    optima_found: int = 0
    optima_passed: int = 0
    trees: int = 0  # with no limit on their nodes
    trees_branched: int = 0
    trees_prompt: int = 0
    steps: Counter = field(default_factory=Counter)  # of the trees' proofs, by kind
    faults: dict = field(default_factory=lambda: defaultdict(list))  # the files, by kind

    def count_tree(self, report):
        self.trees += 1
        self.trees_branched += report["tree"]["nodes"] > 1
        self.trees_prompt += (report["status"] in SETTLED
                              and report["timings"]["total"] <= PROMPT_SECONDS)

    def passes(self):
        return (self.faults.keys() <= {NO_POINT}
                and len(self.faults.get(NO_POINT, [])) <= MOST_WITHOUT_POINT * self.feasible)

    def summary(self):
        count = Counter({kind: len(files) for kind, files in self.faults.items()})
        no_point, endless = count.pop(NO_POINT, 0), count.pop(ENDLESS, 0)
        return "\n".join([
            f"{self.statuses.total()} problems: "
            + ", ".join(f"{n} {status}" for status, n in self.statuses.most_common()),
            f"{count.total()} false claims, and {endless} runs that did not end",
            f"no point on {no_point} of {self.feasible} feasible problems "
            f"({no_point / max(1, self.feasible):.3%})",
            f"{self.optima_found} of {self.optima_known} known optima were found, and "
            f"{self.optima_passed} were passed by a miss that the rule allows",
            f"{self.trees_prompt} of {self.trees} trees "
            f"({self.trees_prompt / max(1, self.trees):.2%}) ended optimal or infeasible within "
            f"{PROMPT_SECONDS} s, and {self.trees_branched} had several nodes",
            "steps: " + ", ".join(f"{n} {kind}" for kind, n in self.steps.most_common()),
            *(f"  {kind}: {len(files)}, as in {' '.join(files[:3])}"
              for kind, files in sorted(self.faults.items()))])


@dataclass
class Checker:
    binary: Path
    directory: Path
    keep: Path | None = None  # where failing files go
    endless_seconds: float = ENDLESS_SECONDS
    tally: Tally = field(default_factory=Tally)

    def run(self, *arguments, files=1):
        """The reports. There are too few if the program crashed, or ignored its time limit."""
        try:
            output = subprocess.run([self.binary, *arguments], cwd=self.directory, check=False,
                                    capture_output=True,
                                    timeout=ENDLESS_SECONDS + files * self.endless_seconds).stdout
        except subprocess.TimeoutExpired as expired:
            output = expired.stdout or b""
        return [exact(line) for line in output.splitlines()]

    def solve(self, files, options):
        """A report for each file, or None."""
        reports = []
        while rest := files[len(reports):]:
            reports += self.run("--threads", "1", "--time-limit", str(self.endless_seconds),
                                "--certificate", "%f.json", *options, *rest, files=len(rest))
            reports += [None] * (len(reports) < len(files))
        return reports

    def faults_of(self, problem, file, report, options):
        self.tally.statuses[report["status"] if report else "no report"] += 1
        if not report:
            yield "no report"
            return
        least, is_optimum = problem.truth()
        yield from check_report(report, problem, least, is_optimum, options)
        if report["status"] == "error":
            return
        if report["status"] == "time_limit" and "--time-limit" not in options:
            yield ENDLESS
        if "--exact" in options and "--node-limit" not in options:
            self.tally.count_tree(report)
        certificate = self.directory / f"{file}.json"
        (verdict,) = self.run("verify", file, certificate) or [{}]
        yield from check_verdict(verdict, unit_form_of(certificate, options), report, problem,
                                 least)
        self.tally.steps.update(STEP.findall(certificate.read_text()))
        certificate.unlink()
        if least is not None:
            self.tally.feasible += 1
            self.tally.optima_known += is_optimum
            if report["solution"] is None:
                yield from [NO_POINT] * (report["status"] != "node_limit")
            elif is_optimum and is_near(problem, report["objective"], least):
                self.tally.optima_found += 1
            elif is_optimum:
                self.tally.optima_passed += gains_by_a_miss(report, problem, least)

    def check_batch(self, problems, options):
        """`problems` maps a file's stem to its problem."""
        paths = [problem.write(self.directory, stem) for stem, problem in problems.items()]
        reports = self.solve([path.name for path in paths], options)
        for problem, path, report in zip(problems.values(), paths, reports):
            faults = list(self.faults_of(problem, path.name, report, options))
            for kind in faults:
                self.tally.faults[kind].append(path.name)
            if faults and self.keep:
                mark = "\\" if problem.is_pip else "#"
                header = (f"{mark} options: {' '.join(options)}\n"
                          f"{mark} found: {'; '.join(faults)}\n")
                (self.keep / path.name).write_text(header + path.read_text())
            path.unlink()

    def check_family(self, family, seeds, option_sets):
        batches = defaultdict(dict)
        for seed in seeds:
            problem = (FAMILIES | SPECIAL_FAMILIES)[family](family, seed)
            options = fitted(option_sets[seed % len(option_sets)], problem)
            batches[options][f"{family}-{seed}"] = problem
            if len(batches[options]) == BATCH_SIZE:
                self.check_batch(batches.pop(options), options)
        for options, problems in batches.items():
            self.check_batch(problems, options)


def checked_tally(bbcpop, family, count, option_sets):
    kept = bbcpop.directory / "failed"
    kept.mkdir()
    checker = Checker(bbcpop.path, bbcpop.directory, kept)
    checker.check_family(family, range(count), option_sets)
    assert checker.tally.passes(), f"{checker.tally.summary()}\nThe files are in {kept}"
    return checker.tally


@pytest.mark.parametrize("family", awkward_problems.FAMILIES)
def test_every_claim_is_true(bbcpop, family):
    checked_tally(bbcpop, family, ROOT_PROBLEMS_IN_CI, ROOT_OPTIONS)


@pytest.mark.parametrize("family", FAMILIES)
def test_every_claim_of_a_tree_is_true(bbcpop, family):
    tally = checked_tally(bbcpop, family, TREE_PROBLEMS_IN_CI, TREE_OPTIONS)
    if family in branching_problems.FAMILIES:
        assert tally.trees_branched > 0
        assert tally.statuses.keys() <= {*SETTLED, "node_limit"}


@pytest.mark.parametrize("family, count", [("small_quadratics", 60), ("spin_classes", 10)])
def test_every_claim_of_a_factor_is_true(bbcpop, family, count):
    checked_tally(bbcpop, family, sample_size(count), SPECIAL_OPTIONS[family])


@pytest.mark.parametrize("family, count, steps", [
    ("plain_assignments", 9, {"bound"}),
    ("symmetric_assignments", 24, {"symmetry", "either"}),
    ("small_graphs", 24, {"dominate"}),
    ("frustrated_loops", 9, {"bound"}),
    ("singular_boxes", 24, {"concave", "dominate"}),
    ("tracked_assignments", 3, {"bound"}),
])
def test_every_claim_that_rests_on_structure_is_true(bbcpop, family, count, steps):
    tally = checked_tally(bbcpop, family, sample_size(count), SPECIAL_OPTIONS[family])
    assert steps <= tally.steps.keys()


@pytest.mark.parametrize("family, count", [("folded_assignments", 4), ("cooled_assignments", 1)])
def test_every_claim_of_a_large_face_is_true(bbcpop, family, count):
    checked_tally(bbcpop, family, count, SPECIAL_OPTIONS[family])


def test_a_large_polynomial_behind_the_objective_does_not_shrink_the_gap(bbcpop):
    path = bbcpop.write("a.pop", "spin a b c\nbox z in [-9999, 9999]\nminimize 0.001 z\n"
                                 "subject to z - 1000 a b - 1000 b c - 1000 a c >= 1100\n")
    report = bbcpop.report(path, "--method", "admm")
    assert report["objective"] == pytest.approx(0.1) and report["bound"] < 0
    assert report["gap"] == pytest.approx((0.1 - report["bound"]) / 0.1)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--count", type=int, default=20000, help="problems in all, about")
    parser.add_argument("--seed", type=int, default=0, help="of each family's first problem")
    parser.add_argument("--binary", default="build/bbcpop")
    parser.add_argument("--family", action="append", choices=FAMILIES | SPECIAL_FAMILIES,
                        help="default: all")
    parser.add_argument("--options", action="append", metavar="WORDS",
                        help="a set of options, as --options=--exact; default: all in turn")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="for the files that fail")
    parser.add_argument("--seconds", type=float, default=ENDLESS_SECONDS,
                        help="after which a run is taken never to end")
    arguments = parser.parse_args()
    binary = Path(shutil.which(arguments.binary) or parser.error(f"cannot run {arguments.binary}"))
    families = arguments.family or list(FAMILIES | SPECIAL_FAMILIES)
    if arguments.keep:
        arguments.keep.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as directory:
        checker = Checker(binary.resolve(), Path(directory), arguments.keep, arguments.seconds)
        shares = {family: 1 / SLOWNESS.get(family, 1) for family in families}
        for family, share in shares.items():
            count = round(arguments.count * share / sum(shares.values()))
            checker.check_family(family, range(arguments.seed, arguments.seed + count),
                                 arguments.options or SPECIAL_OPTIONS.get(family)
                                 or ROOT_OPTIONS + TREE_OPTIONS)
    print(checker.tally.summary())
    return 0 if checker.tally.passes() else 1


if __name__ == "__main__":
    sys.exit(main())
