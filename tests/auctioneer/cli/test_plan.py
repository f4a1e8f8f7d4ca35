import json

import pytest

from tests.support.cases import CASES, audit
from tests.support.ward import auctioneer, json_of

pytest.importorskip("numba", reason="the solver extra is not installed")
KNOWN = json.loads((CASES / "batch-reference.json").read_text())


def plan(case, out, *options):
    return [
        "plan",
        CASES / case / "missions.csv",
        "--site",
        CASES / case / "site.toml",
        "--out",
        out,
        *options,
    ]


@pytest.mark.parametrize("case", [case for case in KNOWN if "optimum" in KNOWN[case]])
def test_exact_proves_the_known_optimum(case, tmp_path):
    summary = json_of(*plan(case, tmp_path, "--method", "exact"))
    assert summary["optimal"]
    assert summary["total_cost"] == pytest.approx(KNOWN[case]["optimum"], abs=1e-3)


def test_a_plan_says_everywhere_that_it_knows_no_queues_and_shares_no_trips(tmp_path):
    (tmp_path / "missions.csv").write_text("id,origin,destination,load\nx,a,b,1\ny,a,b,1")
    (tmp_path / "site.toml").write_text("""
        [map]
        places = [{ name = "a" }, { name = "b" }]
        links = [{ from = "a", to = "b", length_m = 9, name = "lift" }]
        shared = { lift = 1 }
        [[robots]]
        id = "r1"
        place = "a"
        capacity = 2
    """)
    told = auctioneer(*plan(tmp_path, tmp_path)).stderr
    for text in (
        told,
        *((tmp_path / name).read_text() for name in ("summary.json", "report.html")),
    ):
        assert "does not model the queues for lift" in text
        assert "one load at a time" in text


def test_exact_refuses_a_large_batch(tmp_path):
    refused = auctioneer(*plan("batch-8x90", tmp_path, "--method", "exact"))
    assert (refused.exit_code, "18 missions at most" in refused.stderr) == (2, True)


@pytest.mark.parametrize("method", ["auction", "search", "mip"])
def test_with_next_to_no_time_a_method_still_plans_everything_and_claims_no_proof(method, tmp_path):
    summary = json_of(*plan("batch-8x90", tmp_path, "--method", method, "--time-limit", 1e-4))
    assert (summary["done"], summary["optimal"]) == (90, False)
    files = [
        "--missions",
        CASES / "batch-8x90/missions.csv",
        "--site",
        CASES / "batch-8x90/site.toml",
    ]
    scored = json_of("score", tmp_path / "schedule.csv", *files)
    assert scored["feasible"]
    assert scored["total_cost"] == pytest.approx(summary["total_cost"], abs=0.1)


@pytest.mark.parametrize("method", ["auction", "exact"])
def test_a_plan_passes_the_outside_audit(method, tmp_path, shared_cases):
    assert json_of(*plan("batch-4x12", tmp_path, "--method", method))["done"] == 12
    audit(shared_cases, CASES / "batch-4x12/site.toml", CASES / "batch-4x12/missions.csv", tmp_path)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_the_exported_program_has_the_plans_cost_as_its_optimum(suffix, tmp_path):
    import highspy

    missions, file = tmp_path / "missions.csv", tmp_path / f"model{suffix}"
    rows = (CASES / "batch-3x10/missions.csv").read_text().splitlines()
    missions.write_text("\n".join(rows[:7]))
    site = ["--site", CASES / "batch-3x10/site.toml", "--out", tmp_path]
    summary = json_of("plan", missions, *site, "--method", "mip", "--export", file)
    highs = highspy.Highs()
    highs.readModel(str(file))
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    assert (summary["optimal"], summary["gap"], summary["total_cost"] > 0) == (True, 0, True)
    assert highs.getObjectiveValue() == pytest.approx(summary["total_cost"], abs=1e-2)
