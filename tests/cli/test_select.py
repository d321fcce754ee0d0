import re

import pytest

DUTY = (
    *("--mixture", "R134a", "--inlet-pressure", "14bar", "--subcooling", "10K"),
    *("--outlet-pressure", "1.5bar", "--mass-flow", "5kg/h"),
)


def test_json_agrees_with_predict_length(cli):
    result = cli("select", *DUTY, "--bore", "0.031in", "--bore", "0.7mm", "--json").json
    alone = cli("predict-length", *DUTY, "--diameter", "0.031in", "--json").json
    assert [tube["name"] for tube in result["tubes"]] == ["0.7 mm", "0.031 in"]
    for key in ("length_m", "choked", "choke_margin"):
        assert result["tubes"][1][key] == alone[key]
    assert result["bench"]["pressure_Pa"] == pytest.approx(790_801, abs=1)
    assert (result["backend"], result["warnings"]) == ("coolprop", [])


@pytest.mark.parametrize("model", [(), ("--correlation", "ashrae")])
def test_the_table_names_its_conditions(cli, model):
    outcome = cli("select", *DUTY, *model, "--min-length", "2m", "--tolerance", "0.02mm")
    assert outcome.status == 0
    for words in ("0.031 in", "0.8 mm", "+0.02 mm", "6.895 barg", "0 C and 101.325 kPa"):
        assert words in outcome.out
    assert "unknown, so cut long and trim" in outcome.out


def test_when_nothing_fits_the_bores_that_are_offered_do(cli):
    lengths = ("--min-length", "2.5m", "--max-length", "2.6m")
    outcome = cli("select", *DUTY, *lengths)
    assert (outcome.status, outcome.out) == (3, "")
    assert re.search(r"0\.028 in takes \S+ m\. 0\.031 in takes", outcome.err)
    low, high = re.search(r"from (\S+) to (\S+) mm would fit", outcome.err).groups()
    again = cli("select", *DUTY, *lengths, "--bore", f"{low}mm", "--bore", f"{high}mm", "--json")
    found = [tube["length_m"] for tube in again.json["tubes"]]
    assert found == pytest.approx([2.5, 2.6], rel=0.002)


def test_a_bore_needs_its_unit(cli):
    outcome = cli("select", *DUTY, "--bore", "0.8")
    assert outcome.status == 2
    assert "has no unit" in outcome.err
