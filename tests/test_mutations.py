import pytest

from benchmarks import mutations, stated


@pytest.mark.parametrize("name", ["logistic_predation", "sir_births", "holling_tanner"])
def test_planted_slips_are_refuted_and_rewritten_claims_are_not(name):
    rows = mutations.trials(name, seed=5)
    slips = [row for row in rows if row[0] not in ("unaltered", "rewritten")]
    assert [row for row in rows if row[1] != ("refuted" if row in slips else "verified")] == []
    assert sum(mended for _, _, mended, _ in slips) >= 0.8 * len(slips) > 0


def test_results_stated_in_public_documents(shared):
    for name, label, verdict in stated.outcomes(shared / "cases/stated.jsonl"):
        misnamed = verdict.verdict == "unreadable" and "Did you mean" in verdict.explanation
        assert verdict.verdict == "verified" if label == "right" else verdict.verdict == "refuted" or misnamed, name
