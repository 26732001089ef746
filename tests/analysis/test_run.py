import json
import pickle

import pytest

import fem
import lem
import phreatic
from phreatic.analysis.cache import Cache
from phreatic.analysis.run import run

MISSES = {"surface": {"center": [27, 40], "radius": 5}}


def test_a_failed_analysis_has_a_reason_and_no_number(dam):
    results = dam.with_values({"stability.astray": MISSES}).run()
    assert list(results.stability) == ["downstream"]
    assert list(results.failures) == ["stability.astray"]
    assert set(results.to_dict()["stability"]["astray"]) == {"converged", "error"}
    with pytest.raises(phreatic.AnalysisError, match="astray failed"):
        results.stability["astray"]
    with pytest.raises(phreatic.AnalysisError, match="astray failed"):
        results.value("stability.astray.factor_of_safety")
    assert results.table().set_index("analysis").verdict["astray"] == "failed"


def test_what_rests_on_failed_seepage_fails_with_it(dam, monkeypatch):
    def diverge(*_, **__):
        raise fem.SeepageError("no balance near (1, 2)")

    monkeypatch.setattr(fem, "solve_steady", diverge)
    results = dam.with_values({"stability.dry.method": "bishop"}).run()
    assert list(results.stability) == ["dry"]
    assert "seepage.full, which failed: no balance" in results.failures["stability.downstream"]


def test_a_bug_in_one_analysis_costs_no_other(dam, monkeypatch):
    monkeypatch.setattr(lem, "solve", lambda *_: 1 / 0)
    results = dam.run()
    assert "ZeroDivisionError" in results.failures["stability.downstream"]
    assert list(results.seepage) == ["full"]


def test_only_runs_what_is_named_and_what_that_rests_on(dam):
    model = dam.with_values(
        {"stability.dry.method": ["bishop", "janbu"], "variants": {"a": {}, "b": {}}}
    )

    def solved(only):
        parts = model.run(only).variants
        return {name: [*part.seepage, *part.stability] for name, part in parts.items()}

    assert solved(["a", "downstream"]) == {"a": ["full", "downstream"]}
    assert solved(["b", "dry"]) == {"b": ["dry-bishop", "dry-janbu"]}
    assert solved("*-janbu") == {"a": ["dry-janbu"], "b": ["dry-janbu"]}
    with pytest.raises(phreatic.InputError, match="did you mean 'downstream'"):
        model.run("downsteam")


def test_variants_are_compared_in_one_table(dam):
    model = dam.with_values(
        {"variants": {"built": {}, "tight": {"materials.fill.conductivity": 1e-8}}}
    )
    discharge = model.run().compare().xs("discharge", level="quantity").iloc[0]
    assert discharge["tight"] == pytest.approx(discharge["built"] / 100)


def test_a_cache_redoes_only_what_changed(dam):
    cache = Cache()

    def flow(changes):
        return run(dam.with_values(changes), [], None, cache).seepage["full"]._details().flow

    first = flow({})
    assert flow({"materials.fill.cohesion": 20}) is first
    tighter = flow({"materials.fill.conductivity": 1e-7})
    assert tighter.discharge == pytest.approx(first.discharge / 10)
    assert tighter.mesh.nodes is first.mesh.nodes
    assert flow({"seepage.full.boundaries.0.level": 6}).discharge < 0.7 * first.discharge


def test_saved_results_open_whole(dam, tmp_path):
    results = dam.with_values({"stability.astray": MISSES, "variants": {"one": {}}}).run()
    results.save(tmp_path, figures=False)
    loaded = phreatic.load_results(tmp_path)
    assert loaded.to_dict() == results.to_dict() == pickle.loads(pickle.dumps(results)).to_dict()
    assert loaded.table().equals(results.table())
    with pytest.raises(phreatic.AnalysisError, match="run the model again"):
        loaded.variants["one"].stability["downstream"].plot()


@pytest.mark.parametrize(
    ("document", "words"), [({"format": 2}, "newer"), ({"format": 1}, "damaged"), ([], "damaged")]
)
def test_results_that_cannot_be_read_are_refused(document, words, tmp_path):
    (tmp_path / "results.json").write_text(json.dumps(document))
    with pytest.raises(phreatic.InputError, match=words):
        phreatic.load_results(tmp_path)


def test_a_first_compilation_is_announced_once_and_only_if_needed(dam, monkeypatch, caplog):
    monkeypatch.setattr("fem.is_compiled", lambda: True)
    monkeypatch.setattr("lem.is_compiled", lambda: False)
    dam.run("full")
    assert not caplog.records
    dam.run()
    assert ["compiling" in record.message for record in caplog.records] == [True]
