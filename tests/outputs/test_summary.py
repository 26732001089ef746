import math
from dataclasses import replace

import pytest

from phreatic.results.summary import summary
from tests.models import case


def test_a_comparison_names_the_criterion_of_every_variant(dam):
    variants = {
        name: {"stability": {"downstream": {"required_factor": limit}}}
        for name, limit in (("unit", 1.2), ("strict", 1.5))
    }
    table = dam.with_values({"variants": variants}).run().compare()
    assert table.index[-1] == ("downstream", "factor_of_safety", "", "≥ 1.2; ≥ 1.5")
    assert list(table.columns) == ["unit", "strict"]


def test_a_near_miss_is_not_rounded_to_its_limit(dam):
    results = dam.with_values({"stability.downstream.required_factor": 1.5}).run()
    row = summary(results)[-1]
    assert replace(row, value=1.4996, verdict="fail").text == "1.4996"
    assert replace(row, value=1.4994, verdict="fail").text == "1.499"


def test_a_transient_mesh_error_stands_only_beside_the_value_that_it_is_of():
    results = case("confined-step", **{"mesh.size": 4, "mesh.convergence": True}).run()
    row = results.table().set_index("quantity").loc["discharge"]
    # After a step in head the inflow only falls, and the estimate is of the last time.
    assert row.value == results.seepage["main"].steps[0].discharge
    assert results.seepage["main"].convergence["discharge"].error > 0
    assert math.isnan(row.mesh_error)


def test_asking_past_the_variants_says_where_to_look(dam):
    results = dam.with_values({"variants": {"a": {}}}).run("full")
    with pytest.raises(KeyError, match=r"results\.variants"):
        results.seepage["full"]


def test_a_transient_leakage_says_that_it_is_the_inflow():
    results = case("confined-step", **{"mesh.size": 4, "dam.crest_length": 10}).run()
    row = next(row for row in summary(results) if row.quantity == "leakage")
    assert row.text.endswith("(inflow)")
