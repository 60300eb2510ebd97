"""junit.xml: a suite for each run, a case for each requirement."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from acsf_ctrl.errors import plain
from acsf_ctrl.report.context import PRODUCT
from acsf_ctrl.report.margins import finding_text
from acsf_ctrl.report.overview import credited, why_invalid
from acsf_ctrl.results import Finding, Run, Verdict

_COUNTED_TAGS = {
    "tests": "testcase",
    "failures": "failure",
    "errors": "error",
    "skipped": "skipped",
}


def junit_xml(runs: Sequence[Run]) -> bytes:
    root = Element("testsuites", name=PRODUCT)
    for run in runs or [Run(PRODUCT, "", [])]:  # an empty file would show as a success
        suite = SubElement(root, "testsuite", name=plain(run.name))
        if run.verdict == Verdict.INVALID:
            case = _case(suite, run, "valid run")
            SubElement(case, "error", type=Verdict.INVALID, message=plain(why_invalid(run)))
        for finding in run.findings:
            _add_requirement(suite, run, finding)
    for group in (root, *root):
        for attribute, tag in _COUNTED_TAGS.items():
            group.set(attribute, str(len(group.findall(f".//{tag}"))))
    indent(root)
    document: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return document + b"\n"


def _case(suite: Element, run: Run, name: str) -> Element:
    return SubElement(suite, "testcase", classname=plain(run.name), name=plain(name))


def _add_requirement(suite: Element, run: Run, finding: Finding) -> None:
    case = _case(suite, run, f"{finding.paragraph} {finding.id}")
    verdict, detail = credited(finding, run), plain(finding_text(finding))
    if verdict == Verdict.PASS:
        SubElement(case, "system-out").text = detail
        return
    message = ": ".join(filter(None, [verdict, detail]))
    tag = "failure" if verdict == Verdict.FAIL else "skipped"
    SubElement(case, tag, message=message).text = plain(finding.statement)
