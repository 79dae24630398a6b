"""The check's assertions as JUnit XML, which CI systems show as test cases."""

from __future__ import annotations

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from tsrepro.runner.check.assertion import Assertion
from tsrepro.runner.check.summary import PaperCheck

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")  # a failed job's message may hold a terminal's colour codes


def junit_xml(checks: Sequence[PaperCheck]) -> str:
    root = Element("testsuites", name="tsrepro check")
    for check in checks:
        tests = str(len(check.assertions))
        failures = str(sum(not assertion.passed for assertion in check.assertions))
        suite = SubElement(root, "testsuite", name=check.paper, tests=tests, failures=failures)
        for assertion in check.assertions:
            _add_case(suite, check, assertion)
    indent(root)
    return _NOT_IN_XML.sub("", tostring(root, encoding="utf-8", xml_declaration=True).decode())


def _add_case(suite: Element, check: PaperCheck, assertion: Assertion) -> None:
    """Add an assertion to the suite as a test case.

    Its values go in twice: as properties for programs, and as output, which more viewers show.
    """
    case = SubElement(suite, "testcase", classname=f"{check.paper}.{assertion.kind}", name=assertion.name)
    values = {"value": assertion.value, "baseline": assertion.baseline, "limit": assertion.limit}
    if assertion.kind == "number":
        values["share_of_limit"] = f"{assertion.used:.2f}"
    properties = SubElement(case, "properties")
    for name, value in values.items():
        if value:
            SubElement(properties, "property", name=name, value=value)
    for finding in check.findings:
        if assertion in finding.assertions:
            failure = SubElement(case, "failure", message=assertion.detail)
            failure.text = f"{finding.headline}. Repeat it: {check.repeating(finding)}"
    SubElement(case, "system-out").text = assertion.detail
