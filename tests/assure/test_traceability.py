"""The traceability page is current and true, and each check of that can fail."""

from dataclasses import replace

import pytest

from tests.assure.traceability.checks import faults
from tests.assure.traceability.page import PAGE, page
from tests.assure.traceability.registries import live
from tests.assure.traceability.table import entries
from tests.assure.traceability.texts import differences
from tests.shared_data import SHARED, needs_shared

TABLE, REGISTRIES = entries(), live()
LAMP = "5.1.6.1.1"


def changed(name, **keys):
    return [replace(entry, **keys) if entry.name == name else entry for entry in TABLE]


def with_another(kind, **fields):
    known = getattr(REGISTRIES, kind)
    return REGISTRIES._replace(**{kind: [*known, replace(known[0], **fields)]})


def texts():
    names = "r79-02-series.txt", "category-e-draft.txt"
    return [(SHARED / "regulation" / name).read_text("utf-8") for name in names]


def test_the_page_is_current():
    current = PAGE.read_text("utf-8") == page(TABLE, REGISTRIES)
    assert current, "run `python -m tests.assure.traceability`"


@pytest.mark.parametrize(
    ("table", "registries"),
    [
        (changed(LAMP, code=["kernel/step.py step"]), REGISTRIES),
        (TABLE, with_another("monitors", id="new")),
        (TABLE, with_another("procedures", name="annex8-3.2.4-new", shows=("hands-red",))),
    ],
    ids=["table", "monitor", "procedure"],
)
def test_a_change_makes_the_page_stale(table, registries):
    assert page(table, registries) != page(TABLE, REGISTRIES)


def test_every_reference_is_alive_and_every_paragraph_is_accounted_for():
    assert faults(TABLE, REGISTRIES) == []


@pytest.mark.parametrize(
    ("keys", "fault"),
    [
        ({"code": ["kernel/gone.py step"]}, "there is no acsf_ctrl/kernel/gone.py"),
        ({"code": ["kernel/step.py publish"]}, "there is no acsf_ctrl/kernel/step.py: publish"),
        ({"code": ["report/templates/system.html 9.9"]}, "system.html: 9.9"),
        ({"tests": ["test_docs.py links"]}, "there is no tests/test_docs.py: test_links"),
        ({"monitors": ["gone"]}, "there is no monitor gone"),
        ({"code": [], "tests": []}, "has neither evidence nor a reason"),
        ({"tests": []}, "needs both code and a test"),
        ({"tests": [], "outside": "Daylight."}, "needs both code and a test"),
    ],
)
def test_a_fault_in_the_table_is_named(keys, fault):
    (found,) = faults(changed(LAMP, **keys), REGISTRIES)
    assert found.startswith(LAMP)
    assert fault in found


def test_a_test_of_annex_7_needs_its_procedure():
    others = [each for each in REGISTRIES.procedures if each.name != "annex7-EM2"]
    assert faults(TABLE, REGISTRIES._replace(procedures=others)) == [
        "draft Annex 7, 3.3.2: there is no procedure EM2"
    ]


@pytest.mark.parametrize(
    ("kind", "fields", "fault"),
    [
        ("monitors", {"paragraph": "5.6.9"}, "cites 5.6.9"),
        ("procedures", {"name": "annex8-3.9-left"}, "cites Annex 8, 3.9"),
        ("procedures", {"name": "annex7-EM9"}, "cites EM9"),
        ("procedures", {"shows": ("unheard-of",)}, "shows unheard-of"),
    ],
)
def test_a_citation_of_an_unlisted_paragraph_is_named(kind, fields, fault):
    (found,) = faults(TABLE, with_another(kind, **fields))
    assert fault in found


@needs_shared
def test_the_paragraphs_are_those_of_the_texts():
    assert list(differences(TABLE, *texts())) == []


@needs_shared
@pytest.mark.parametrize(
    "name", [LAMP, "Annex 8, 2.3.2", "draft 5.6.1.2.2", "draft Annex 7, 3.3.2", "draft NL IV"]
)
def test_a_paragraph_that_is_left_out_or_made_up_is_named(name):
    (left_out,) = differences([entry for entry in TABLE if entry.name != name], *texts())
    (made_up,) = differences(changed(name, number="5.6.9"), *texts())
    assert left_out.endswith(name.split()[-1])
    assert "5.6.9" in made_up
