"""The result of validation, as plain data that can be pickled."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ._errors import Diagnostic, from_json
from ._printed import Printed, with_text


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """A part of a rule that made the rule false, and the value of that part."""

    expression: str
    value: str


@dataclass(frozen=True, kw_only=True, repr=False)
class Finding(Printed):
    """A constraint that is violated, or that could not be evaluated. It prints as one line."""

    kind: str
    """The kind of constraint, such as "where", "required" or "unique"."""
    rule: str | None
    """`Declarer.Label`, for a WHERE, UNIQUE or global rule."""
    instances: tuple[int, ...]
    """The ids of the instances at fault, for `Model.by_id`."""
    entity: str | None
    attribute: str | None
    line: int | None
    """The line of the first instance in its file."""
    message: str
    source: str | None
    """The EXPRESS text of the rule."""
    evidence: tuple[Evidence, ...]
    advice: str | None
    """What is known of this mistake, if exporters often make it."""
    remark: str | None
    """For one of your own rules, the remarks on it."""

    def __repr__(self) -> str:
        return f"<sdai.Finding {self}>"


@dataclass(frozen=True, kw_only=True)
class Erratum:
    """A correction of a published rule that has changed a result."""

    rule: str
    reason: str


@dataclass(frozen=True, kw_only=True, repr=False)
class Report(Printed):
    """What `Model.validate` found. It prints as `sdai validate` does, and is true if valid."""

    file: str
    schema: str
    stands_in_for: str | None
    """The schema that the file names, if another schema or edition was used in its place."""
    valid: bool
    """Whether every constraint was evaluated and holds, and reading the file gave no error."""
    instances: int
    """The number of instances in the model."""
    findings: tuple[Finding, ...]
    not_evaluated: tuple[Finding, ...]
    """The constraints that neither passed nor failed, each with the reason."""
    errata: tuple[Erratum, ...]
    diagnostics: tuple[Diagnostic, ...]
    """What reading the file found."""

    def __bool__(self) -> bool:
        return self.valid

    def __repr__(self) -> str:
        return f"<sdai.Report {str(self).splitlines()[-1]}>"


def report_from(text: str) -> Report:
    report = json.loads(text)
    result = from_json(
        Report,
        report,
        findings=tuple(map(_finding, report["findings"])),
        not_evaluated=tuple(map(_finding, report["not_evaluated"])),
        errata=tuple(from_json(Erratum, erratum) for erratum in report["errata"]),
        diagnostics=tuple(from_json(Diagnostic, found) for found in report["diagnostics"]),
    )
    return with_text(report["text"], result)


def _finding(finding: Mapping[str, Any]) -> Finding:
    evidence = tuple(from_json(Evidence, part) for part in finding["evidence"])
    return with_text(finding["text"], from_json(Finding, finding, evidence=evidence))
