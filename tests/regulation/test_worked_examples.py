"""Every worked example of the manual: its arithmetic gives its printed figure, and so does the engine."""

import re
import textwrap

import pytest
from ruamel.yaml import YAML

import firmbid
from regulation import POLICIES
from tests.support import ROOT

PAGE = (ROOT / "docs/schemes.md").read_text(encoding="utf-8")
CASE = YAML(typ="safe").load(re.search(r"```yaml\n(.*?)```", PAGE, re.DOTALL)[1])
EXAMPLES = [
    (YAML(typ="safe").load(textwrap.dedent(changes)), re.findall(r"`(\w+)` at t = (\d): (.*) = (.*)", lines))
    for changes, lines in re.findall(r"\n\n((?:    .*\n)+)\n((?:- .*\n)+)", PAGE)
]


def plain(text):
    return text.replace("×", "*").replace("−", "-").replace(",", "")


@pytest.mark.parametrize(("changes", "lines"), EXAMPLES, ids=[each["policies.p"]["kind"] for each, _ in EXAMPLES])
def test_a_worked_example(changes, lines):
    books = firmbid.run(CASE, changes).tables["cash_flow"]
    assert lines
    for line, year, arithmetic, printed in lines:
        by_hand = eval(plain(arithmetic))
        assert by_hand == pytest.approx(float(plain(printed)), abs=0.5)
        assert books[line][int(year)] == pytest.approx(by_hand, abs=1e-6)


def test_every_scheme_has_an_example():
    built_in = {
        kind for kind, each in POLICIES.classes().items() if each.supports and each.__module__.startswith("regulation")
    }
    assert {changes["policies.p"]["kind"] for changes, _ in EXAMPLES} == built_in
    assert sum(len(lines) for _, lines in EXAMPLES) == PAGE.count("` at t = ")
