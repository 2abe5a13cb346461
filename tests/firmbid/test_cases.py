import json
import textwrap

import jsonschema
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import firmbid
from firmbid.api import prepare
from firmbid.casefile.bundled import bundled_cases
from firmbid.casefile.load import load_case
from firmbid.casefile.parse import parse
from firmbid.casefile.schema import case_schema
from tests.support import row, wind_valuation

CASE = """\
study: valuation
currency: USD
project:
  plant: {technology: wind, capacity_mw: 10, capacity_factor: 40%}
  capex_per_mw: 1000000
  life_years: 20
  financing:
    cost_of_equity: 10%
    loans:
      - {share: 50%, rate: 5%, years: 10}
market: {model: flat, price: 60}
policies:
  firm:
    kind: firm-energy
    rule: share-of-capacity
    share: 6%
    level: 10
"""


def write(folder, text, name="case.yaml", encoding="utf-8"):
    path = folder / name
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(textwrap.dedent(text).encode(encoding))
    return path


def test_extends_merges_mappings_and_replaces_lists_scenarios_and_sweeps(tmp_path):
    write(tmp_path, CASE + "scenarios: {a: {}}\nsweep: {market.price: [1, 2]}\n", "base/parent.yaml")
    child = (
        "extends: base/parent.yaml\nproject: {plant: {capacity_mw: 5}, financing: {loans: []}}\nscenarios: {b: "
        "{policies.firm: null}}\nsweep: {}"
    )
    baseline, scenario = prepare(write(tmp_path, child)).variants
    project = baseline.case.project
    assert (project.plant.capacity_mw, project.plant.capacity_factor, project.financing.loans) == (5, 0.4, ())
    assert (scenario.scenario, scenario.case.policies) == ("b", {})


def test_another_kind_of_thing_replaces_instead_of_merging():
    case = {"extends": "wind-farm-financing", "project": {"tax": {"regime": "none"}}}
    assert load_case(case).document.data["project"]["tax"] == {"regime": "none"}


def test_files_are_relative_to_the_case_that_names_them_and_to_the_working_folder_in_set(tmp_path, monkeypatch):
    write(tmp_path, "study: prices\ncurrency: EUR\nseries: {file: p*.csv, unit: EUR/MWh}", "[data]/parent.yaml")
    write(tmp_path, "date,price\n2020-01-01,1\n2020-01-02,3\n", "[data]/p.csv")
    write(tmp_path, "date,price\n2020-01-01,5\n2020-01-02,7\n", "work/p.csv")
    case = write(tmp_path, "extends: '[data]/parent.yaml'")
    monkeypatch.chdir(tmp_path / "work")
    assert [firmbid.run(case, more).tables["yearly"]["mean"][0] for more in ([], ["series.file=*.csv"])] == [2, 6]


def test_set_reaches_lists_and_dotted_keys_and_ends_a_sweep(tmp_path):
    sets = ["project.financing.loans.0.rate=7%", "market.price=70", "risk.inputs.market.price.sd=2"]
    more = "sweep: {market.price: [1, 2]}\nrisk: {inputs: {market.price: {distribution: normal, sd: 1}}}"
    (only,) = prepare(write(tmp_path, CASE + more), sets).variants
    assert (
        only.case.project.financing.loans[0].rate,
        only.case.market.price,
        only.case.risk.inputs["market.price"].sd,
    ) == (0.07, 70, 2)


def test_a_swept_policy_key_applies_where_the_policy_exists():
    firm = {"policies.firm": {"kind": "firm-energy", "rule": "worst-month", "level": 1}}
    metrics = firmbid.run(wind_valuation(scenarios={"paid": firm}, sweep={"policies.firm.level": [0, 10]})).tables[
        "metrics"
    ]
    npv = metrics.set_index(["scenario", "policies.firm.level"])["npv"]
    assert npv["baseline", 0] == npv["baseline", 10] == npv["paid", 0] < npv["paid", 10]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_case_saved_by_notepad(tmp_path, encoding):
    text = (CASE + "title: Año €\n").replace("\n", "\r\n")
    (tmp_path / "case.yaml").write_bytes(text.encode(encoding))
    assert firmbid.run(tmp_path / "case.yaml").title == "Año €"


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("capacity_mw", "capacty_mw", 4, "project.plant.capacty_mw: Unknown key. Did you mean 'capacity_mw'?"),
        ("40%", "35", 4, "project.plant.capacity_factor: 35 is out of range"),
        ("1000000", "1,000,000", 5, "project.capex_per_mw: '1,000,000' is not a number"),
        ("  life_years: 20\n", "", 3, "project.life_years: This key is required"),
        (
            "years: 10",
            "years: 25",
            10,
            "project.financing.loans.0.years: The loan's years (25) exceed the plant's life_years (20)",
        ),
        ("rate: 5%", "rate: {risk_fre: 1%}", 10, "project.financing.loans.0.rate.risk_fre: Unknown key"),
        ("flat", "flatt", 11, "market.model: Unknown model 'flatt'. Did you mean 'flat'?"),
        ("share: 6%", "share: 6", 16, "policies.firm.share: 6 is out of range"),
        ("share: 6%", "shar: 6%", 16, "policies.firm.shar: Unknown key. Did you mean 'share'?"),
        ("    share: 6%\n", "", 13, "policies.firm.share: This key is required"),
        ("share-of-capacity", "share", 15, "policies.firm.rule: Unknown rule"),
        ("level: 10", "level: -1", 17, "policies.firm.level: -1 is out of range: it must be at least 0"),
        ("level: 10", "level: 10\n    level: 11", 18, "policies.firm.level: This key appears twice"),
        ("  life", "\tlife", 6, "This is not valid YAML"),
        ("USD", "!!python/object/apply:os.getcwd []", 2, "The tag"),
        ("level: 10", "level: 10\nscenario: {}", 18, "scenario: Unknown key. Did you mean 'scenarios'?"),
        (
            "level: 10",
            "level: 10\nscenarios:\n  x:\n    market.prize: 1",
            20,
            "market.prize: Unknown key. Did you mean 'price'? (in scenario 'x')",
        ),
        ("level: 10", "level: 10\nscenarios:\n  x: {seed: 1}", 19, "scenarios.x.seed: All scenarios share"),
        ("level: 10", "level: 10\nsweep:\n  project.life_years: [20, 0]", 19, "project.life_years: 0 is out of range"),
        ("level: 10", "level: 10\nextends: case.yaml", 18, "ends up extending itself"),
        ("level: 10", "level: 10\nextends: gone.yaml", 18, "extends: There is no file"),
        ("level: 10", "level: 10\nformat_version: 9", 18, "Upgrade firmbid"),
        (
            "{model: flat, price: 60}",
            "\n  model: history\n  series: {file: gone.csv}",
            13,
            "market.series.file: No file matches",
        ),
    ],
)
def test_errors_name_file_line_field_and_remedy(tmp_path, old, new, line, message):
    with pytest.raises(firmbid.InputError) as caught:
        firmbid.run(path := write(tmp_path, CASE.replace(old, new)))
    assert str(caught.value).startswith(f"{path}, line {line}: ")
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: " + "[" * 5000, "Nesting is limited"),
        ("a: &a [*a]", "Nesting is limited"),
        (
            "a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}]\n" for n in range(25)),
            "aliases expanded",
        ),
        (CASE + "sweep:\n" + "".join(f"  k{n}: [1, 2, 3]\n" for n in range(30)), "variants, and the limit"),
        (CASE + "paths: 1000000000", "at most 1,000,000"),
        ("", "A case is a mapping"),
    ],
    ids=range(6),
)
def test_oversized_cases_are_refused(tmp_path, text, message):
    with pytest.raises(firmbid.InputError, match=message):
        firmbid.run(write(tmp_path, text))


@given(st.integers(0, len(CASE)), st.integers(0, 12), st.text("{}[]:,-&*!|>'\"%#?.e0 \n\t\x00é", max_size=5))
def test_a_damaged_case_is_valid_or_a_typed_error(position, length, inserted):
    try:
        data = parse(CASE[:position] + inserted + CASE[position + length :], "case").data
        outcome = prepare(data).variants if isinstance(data, dict) else "no mapping"
    except firmbid.InputError as error:
        outcome = str(error)
    assert outcome


def test_a_source_does_not_vouch_for_a_figure_that_was_changed():
    figures = prepare("wind-farm-financing", {"project.capex_per_mw": 1.6e6}).provenance
    assert (row(figures, key="project.capex_per_mw")["basis"], row(figures, key="inflation")["basis"]) == (
        "assumption",
        "source",
    )


def test_run_json_repeats_a_run_and_notices_changed_files(tmp_path):
    prices = write(
        tmp_path, "month,price\n" + "".join(f"{2000 + n // 12}-{n % 12 + 1:02},{40 + n}\n" for n in range(36)), "p.csv"
    )
    case = wind_valuation(market={"model": "history", "series": {"file": prices, "unit": "USD/MWh"}}, risk={})
    first = firmbid.run(case, seed=5, paths=200, out=tmp_path / "out")
    again = firmbid.run(tmp_path / "out/run.json")
    for name, table in first.tables.items():
        pd.testing.assert_frame_equal(table, again.tables[name], check_exact=True)
    prices.write_text(prices.read_text().replace(",40", ",41"))
    assert any("has changed" in warning for warning in firmbid.run(tmp_path / "out/run.json").warnings)


def test_the_schema_accepts_the_bundled_cases_and_refuses_a_misspelling():
    validator = jsonschema.Draft202012Validator(json.loads(json.dumps(case_schema())))
    for name, path in bundled_cases().items():
        if "needs your files" not in path.read_text().lower():
            assert validator.is_valid(parse(path.read_text(), name).data), name
    assert validator.is_valid(parse(CASE, "case").data)
    assert not validator.is_valid(parse(CASE.replace("capacity_mw", "capacty_mw"), "case").data)
