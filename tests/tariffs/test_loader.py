import pytest

from pvu_desk.problems import Refusal
from pvu_desk.records.kept import OwnTariff
from pvu_desk.tariffs.loader import dump_tariff, load_tariff
from pvu_desk.tariffs.shipped import shipped_tariffs
from tests.support import LEWIS, bill, bills, letter, pvus, reckon

HEAD = 'id = "own"\nname = "Own"\ncitation = "No. 1"\n[[revisions]]\neffective = 2012-01-01\n[revisions.rules]\n'
TERMINATING = "".join(
    f'"terminating.{key}" = {{ value = {value} }}\n'
    for key, value in {
        "factor": "true",
        "first_letter_due": "2012-04-15",
        "reach": "2012-01-01",
        "default_reach": "2012-01-01",
    }.items()
)


def under(rules, *records):
    return reckon(OwnTariff(tariff="own", definition=HEAD + TERMINATING + rules), *records, tariff="own")


@pytest.mark.parametrize("tariff", shipped_tariffs().values(), ids=lambda tariff: tariff.id)
def test_a_shipped_tariff_survives_export(tariff):
    assert load_tariff(dump_tariff(tariff)) == tariff


def test_the_four_tariffs_are_shipped():
    assert set(shipped_tariffs()) == {LEWIS, "wa-mcdaniel", "oh-mcclure", "sd-access"}


@pytest.mark.parametrize(
    ("text", "causes"),
    [
        ("not toml", ["not a tariff file"]),
        ('id = "Bad Id"', ["lowercase letters", "needs a name", "needs a citation", "at least one revision"]),
        (
            HEAD + 'colour = { value = 1 }\njump_points = { value = 140 }\nformula = { value = "x" }',
            ["“colour”", "0 to 100", "combined, carrier-only or fixed"],
        ),
        (HEAD + TERMINATING + "[[revisions]]\neffective = 2011-01-01", ["must take effect after"]),
        (HEAD, ["no factor for any direction"]),
        (
            HEAD
            + TERMINATING
            + 'formula = { value = "carrier-only" }\ndefault = { value = "pvut" }\naudits_per_year = { value = 2 '
            '}\n"terminating.gap_from" = { value = 2013-01-01 }',
            ["default cannot be", "audit needs a dispute", "first and its last day"],
        ),
    ],
)
def test_a_broken_or_contradictory_tariff_is_refused_with_each_cause(text, causes):
    with pytest.raises(Refusal) as refused:
        load_tariff(text)
    assert len(refused.value.problems) == len(causes)
    assert all(cause in str(refused.value) for cause in causes)


def test_a_fixed_factor_takes_no_letters():
    figures = under('formula = { value = "fixed" }\nfixed_pvu = { value = 25 }', letter("2012-04-02"), bill("2012-02"))
    assert (pvus(figures), figures.letters[0].status) == (["25"], "refused")


def test_a_revision_changes_the_formula_from_its_date_and_can_end_a_factor():
    revisions = (
        '[[revisions]]\neffective = 2012-03-16\nrules.formula = { value = "carrier-only" }\n'
        '[[revisions]]\neffective = 2012-05-01\nrules."terminating.factor" = { value = false }'
    )
    assert pvus(under(revisions, letter("2012-04-02"), *bills("2012-02", 4))) == ["46", "46 then 40", "40", "none"]


def test_a_tariff_can_limit_back_billing():
    assert under("back_billing_months = { value = 6 }", bill("2012-02", billed_pvu=50)).balances[0].barred
