"""--checkpoint: however a run ends, the next one goes on from it, and its claims are true."""

import random
import resource
import signal
import time

import pytest
from branching_problems import equal_couplings
from conftest import DATA, parse_reports
from long_problems import SPECIAL_TREES, assert_bound_is_proved, assert_solved, assert_true, splits
from problems import ENDLESS, LOOSE, SLOW, finish, wait_until
from structured_problems import folded_assignments

KEPT = ("--checkpoint", "state", "--certificate", "proof")
TREE = ("a.pop", "--exact", *KEPT)
SHORT, IN_PARTS = splits(12), splits(10, 11, 12)


def stamp(bbcpop):
    """Changes with each checkpoint."""
    path = bbcpop.directory / "state"
    return path.stat().st_mtime_ns if path.exists() else None


def until_done(bbcpop, *arguments):
    """The report of each run of one command."""
    while True:
        report = bbcpop.report(*arguments)
        yield report
        if not report["status"].endswith("_limit"):
            return


@pytest.mark.parametrize("known, threads", [(SHORT, 2), (IN_PARTS, 1)])
def test_the_same_command_goes_on_to_the_optimum(bbcpop, known, threads):
    bbcpop.write("a.pop", known.text)
    reports = []
    for report in until_done(bbcpop, *TREE, "--threads", threads, "--node-limit", 37):
        assert_true(bbcpop, report, known)
        assert report["checkpoints"]["resumed"] == bool(reports)
        assert not reports or report["bound"] >= reports[-1]["bound"]
        reports.append(report)
    assert len(reports) > 2 and reports[1]["tree"]["nodes"] == 2 * 37
    assert_solved(bbcpop, reports[-1], known)
    again = bbcpop.report(*TREE)
    assert_solved(bbcpop, again, known)
    assert (again["tree"], again["solution"]) == (report["tree"], report["solution"])
    assert bbcpop.files() == ["a.pop", "proof", "state", "state.steps"]


def test_twenty_kills_change_nothing(bbcpop):
    known = splits(15, 16, 17)
    bbcpop.write("a.pop", known.text)
    rng, kills = random.Random(1), 0
    while kills < 20:
        before = stamp(bbcpop)
        process = bbcpop.start(*TREE, "--checkpoint-every", 0.003, "--threads", rng.randint(1, 2))
        if rng.random() < 0.8:
            wait_until(lambda: stamp(bbcpop) != before or process.poll() is not None)
        time.sleep(rng.uniform(0, 0.02))
        process.kill()
        output, _ = finish(process)
        kills += not output
        if output:  # the kill came too late
            assert_solved(bbcpop, *parse_reports(output), known)
            (bbcpop.directory / "state").unlink()
    assert_solved(bbcpop, bbcpop.report(*TREE), known)
    assert bbcpop.files() == ["a.pop", "proof", "state", "state.steps"]


def spins(bbcpop):
    problem = equal_couplings(random.Random(2))
    return problem.write(bbcpop.directory, "spins"), problem.least


def free_variables(bbcpop):
    """Their ranges come from a level, and that from a search. Each square is least at 1 or 2."""
    return bbcpop.write("a.pop", "box x y in [-inf, inf]\nbinary b\nminimize (x - 1)^2 (x - 2)^2"
                        " + (y - 1)^2 (y - 2)^2 + 3 - b\n"), 2


def offices(bbcpop):
    path = DATA / "offices.dat"
    return path, bbcpop.report(path, "--exact")["objective"]


@pytest.mark.parametrize("make", [spins, free_variables, offices])
def test_each_kind_of_tree_goes_on_with_another_seed(bbcpop, make):
    path, least = make(bbcpop)
    for seed, limit in enumerate([("--max-iter", 5), ("--node-limit", 2), ("--node-limit", 3)]):
        report = bbcpop.report(path, "--exact", *KEPT, "--threads", 1, "--seed", seed, *limit)
        assert report["LBv"] <= least <= report["objective"] + 1e-6
        assert bbcpop.report("verify", path, "proof")["LBv"] >= report["LBv"] - 1e-6


@pytest.mark.parametrize("make", SPECIAL_TREES)
def test_each_kind_of_node_survives_a_limit_and_a_kill(bbcpop, make):
    path, least = make(bbcpop)
    command = (path, "--exact", *KEPT, "--checkpoint-every", 0.002, "--node-limit", 2)
    for threads in (1, 2):
        before = stamp(bbcpop)
        process = bbcpop.start(*command, "--threads", threads)
        wait_until(lambda: stamp(bbcpop) != before)
        process.kill()
        finish(process)
        report = bbcpop.report(*command, "--threads", 1)
        assert report["checkpoints"]["resumed"]
    assert_bound_is_proved(bbcpop, report, path, least)


@pytest.mark.parametrize("method", ["admm", "bp"])
def test_a_root_goes_on_from_its_iterate(bbcpop, method):
    path = bbcpop.generate("a.pop", LOOSE)
    options = (path, "--method", method, "--threads", 1)
    whole = bbcpop.report(*options)
    limit = (whole["iterations"]["admm"] + whole["iterations"]["apg"]) // 2
    assert bbcpop.report(*options, "--max-iter", limit)["status"] == "iteration_limit"
    bounds = []
    for report in until_done(bbcpop, *options, *KEPT, "--max-iter", limit):
        bounds.append(report["LBv"])
        assert len(bounds) < 8 and bounds == sorted(bounds)
        assert bbcpop.report("verify", path, "proof")["LBv"] == pytest.approx(report["LBv"])
    assert report["LBv"] == pytest.approx(whole["LBv"], rel=1e-4)
    again = bbcpop.report(*options, *KEPT)
    for key in ("status", "LBv", "iterations", "solution", "bound_from"):
        assert again[key] == report[key]


@pytest.mark.parametrize("method, limit", [("admm", 16), ("bp", 60)])
def test_a_folded_root_goes_on_from_its_iterate(bbcpop, method, limit):
    problem = folded_assignments(random.Random(3))
    path = problem.write(bbcpop.directory, "a")
    options = (path, "--method", method, "--threads", 2, "--max-iter", limit)
    first = bbcpop.report(*options, *KEPT)
    assert (first["status"], first["LBv"]) == ("iteration_limit", bbcpop.report(*options)["LBv"])
    second = bbcpop.report(*options, *KEPT)
    assert problem.least - second["LBv"] < (problem.least - first["LBv"]) / 2
    assert_bound_is_proved(bbcpop, second, path, problem.least)


@pytest.mark.parametrize("exact", [(), ("--exact",)])
@pytest.mark.parametrize("method, recipe", [("admm", "100 --box"), ("lowrank", "300 --binary")])
def test_a_root_that_is_killed_keeps_its_bound(bbcpop, method, recipe, exact):
    path = bbcpop.generate("a.pop", f"dense --degree 2 --n {recipe}")
    options = (path, "--method", method, "--cuts", "--threads", 1, "--tol", 1e-13, *exact)
    process = bbcpop.start(*options, *KEPT, "--checkpoint-every", 0.001)
    for _ in range(3):
        before = stamp(bbcpop)
        wait_until(lambda: stamp(bbcpop) != before)
    process.kill()
    finish(process)
    cold = bbcpop.report(*options, "--max-iter", 0)
    report = bbcpop.report(*options, *KEPT, "--max-iter", 0)
    assert report["LBv"] > cold["LBv"] and report["objective"] is not None
    assert bbcpop.report("verify", path, "proof")["LBv"] >= report["LBv"] - 1e-6


def test_a_signal_saves_the_state_and_no_other_run_may_share_it(bbcpop):
    arguments = (bbcpop.generate("a.pop", SLOW), *ENDLESS, "--threads", 1, "--checkpoint")
    process = bbcpop.start(*arguments, "state", "-v")
    assert any(line.split()[0].isdigit() for line in process.stderr)
    (bbcpop.directory / "link").symlink_to("state")
    for name in ("state", "link"):
        assert "in use by another run" in bbcpop.run(*arguments, name, status=1).stderr
    process.send_signal(signal.SIGTERM)
    (stopped,) = parse_reports(finish(process)[0])
    assert (process.returncode, stopped["checkpoints"]["written"]) == (143, 1)
    assert bbcpop.report(*arguments, "link", "--max-iter", 0)["LBv"] >= stopped["LBv"]


@pytest.mark.parametrize("proof", [(), ("--certificate", "/dev/null")])
def test_a_full_disk_leaves_the_last_good_checkpoint(bbcpop, proof):
    bbcpop.write("a.pop", SHORT.text)
    arguments = ("a.pop", "--exact", "--threads", 1, "--checkpoint", "state", *proof)
    bbcpop.report(*arguments, "--node-limit", 3)
    state = bbcpop.directory / "state"
    good = state.read_bytes()
    room = (bbcpop.directory / "state.steps").stat().st_size if proof else len(good) // 2
    process = bbcpop.run(*arguments, "--node-limit", 40, status=1, preexec_fn=lambda:
                         resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    (report,) = parse_reports(process.stdout)
    (warning,) = report["warnings"]
    assert "File too large; the last good checkpoint is kept" in warning["message"]
    assert process.stderr.count(warning["message"]) == 1 and report["checkpoints"]["failed"] == 1
    assert report["bound"] <= SHORT.least and state.read_bytes() == good
    assert not [name for name in bbcpop.files() if "partial" in name]
    if proof:
        assert_solved(bbcpop, bbcpop.report(*TREE), SHORT)
    else:
        assert bbcpop.report(*arguments)["objective"] == pytest.approx(SHORT.least)


def test_a_run_without_the_option_keeps_up_the_proof(bbcpop):
    bbcpop.write("a.pop", SHORT.text)
    bbcpop.report(*TREE, "--node-limit", 10)
    bbcpop.report("a.pop", "--exact", "--checkpoint", "state", "--node-limit", 10)
    assert_solved(bbcpop, bbcpop.report(*TREE), SHORT)


def test_each_file_of_a_batch_has_its_own(bbcpop):
    names = [bbcpop.write(name, SHORT.text).name for name in ("a.pop", "b.pop")]
    assert "%f" in bbcpop.run(*names, "--checkpoint", "state", status=2).stderr
    for nodes in (5, 10):
        reports = bbcpop.reports(*names, "--exact", "--jobs", 2, "--checkpoint", "%f.state",
                                 "--node-limit", 5)
        assert [report["tree"]["nodes"] for report in reports] == [nodes, nodes]


@pytest.mark.parametrize("arguments, status, cause", [
    ("--checkpoint-every 5", 2, "needs --checkpoint"),
    ("--checkpoint a.pop", 2, "both an input and an output"),
    ("--checkpoint state --certificate state.steps", 2, "written twice"),
    ("--checkpoint .", 1, "must be a plain file"),
    ("--checkpoint nowhere/state", 1, "No such file"),
])
def test_a_bad_name_is_refused_before_the_solve(bbcpop, arguments, status, cause):
    bbcpop.write("a.pop", SHORT.text)
    assert cause in bbcpop.run("a.pop", *arguments.split(), status=status).stderr
    assert bbcpop.files() == ["a.pop"]
