"""Gives each claim its verdict, from whether it holds in the paper's own tables and in each reading."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from tsrepro.runner.config.points import parts_of
from tsrepro.runner.config.readings import RECONSTRUCTED, SOUND, Reading, lineage
from tsrepro.runner.report.gate import Gate
from tsrepro.runner.report.paper import Answer, Claim
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.verdicts import Standing

PUBLISHED = "published"


class ClaimVerdict(StrEnum):
    """Whether a claim is confirmed when we rerun the paper's own experiment, against the paper's own baselines."""

    REPRODUCED = "reproduced"
    CONTRADICTED = "contradicted"
    INCONCLUSIVE = "inconclusive"


MEANINGS = {
    ClaimVerdict.REPRODUCED: "The claim holds in our reconstruction, and in every other plausible reading that we ran.",
    ClaimVerdict.CONTRADICTED: (
        "The paper's own tables speak against the claim, or it fails in every plausible reading "
        "while our baselines match the paper's."
    ),
    ClaimVerdict.INCONCLUSIVE: "Our baselines differ from the paper's, an open choice decides, or we have few runs.",
}
TONES = dict(zip(ClaimVerdict, Standing, strict=True))  # each verdict has the colour of a standing


@dataclass(frozen=True)
class Examined:
    """A claim, with its `answers` on each basis. A basis is `published`, for the paper's tables, or a reading's name.

    A basis that lacks the results which the claim needs has no answer. For each of the others, `jobs` has the ids of
    the results that the claim's rule has read, by the keys of their points.
    """

    claim: Claim
    answers: Mapping[str, Answer]
    jobs: Mapping[str, Mapping[str, str]]
    readings: Mapping[str, Reading]
    gate: Gate

    @classmethod
    def of(cls, claim: Claim, bases: Mapping[str, Results], readings: Mapping[str, Reading], gate: Gate) -> Examined:
        answers = {}
        jobs = {}
        for basis, results in bases.items():
            if answer := claim.examine(results):
                jobs[basis] = {key: result.id for key, result in results.used.items()}
                answers[basis] = claim.with_earlier_rule(answer, results)
        return cls(claim, answers, jobs, readings, gate)

    def standing(self, basis: str) -> Standing:
        return self.answers[basis].standing if basis in self.answers else Standing.UNDECIDED

    @property
    def has_results(self) -> bool:
        return bool(self.answers.keys() - {PUBLISHED})

    @property
    def verdict(self) -> ClaimVerdict | None:
        """The claim's verdict. None for a control, since the paper has not made that experiment."""
        return None if self.claim.control else self._verdict_and_reason[0]

    @property
    def reason(self) -> str:
        """Why the claim has its verdict, with any choice of ours that the verdict depends on."""
        sentences = [] if self.claim.control else [self._verdict_and_reason[1]]
        sentences += [
            self._effect_of(reading) for reading in self._readings_that_differ if reading.undoes or self.claim.control
        ]
        if self.claim.earlier_rule:
            sentences.append("We set its rule after seeing results.")
        return " ".join(sentences)

    @property
    def own_test(self) -> Standing | None:
        """The claim's standing in a sound experiment of ours. None if the sound reading has no runs of its own for it.

        A control is our experiment from the start, so it may also rest on the reconstruction's runs.
        """
        if SOUND in self.answers and (self.claim.control or self._has_own_runs(SOUND)):
            return self.standing(SOUND)
        return self.standing(RECONSTRUCTED) if self.claim.control and RECONSTRUCTED in self.answers else None

    @cached_property
    def _verdict_and_reason(self) -> tuple[ClaimVerdict, str]:
        """Whether the claim is reproduced, contradicted or inconclusive, and the sentences that say why.

        `gate` is the test of whether our baselines match the paper's. A failure in our runs counts only if they do.
        """
        ours = self.standing(RECONSTRUCTED)
        if self.standing(PUBLISHED) is Standing.FAILS:
            although = ", although it holds in our reconstruction" if ours is Standing.HOLDS else ""
            return ClaimVerdict.CONTRADICTED, f"It is the paper's own tables that contradict it{although}."
        if RECONSTRUCTED not in self.answers:
            return ClaimVerdict.INCONCLUSIVE, "Its runs have not been made."
        doubts = [self._effect_of(reading) for reading in self._readings_that_differ if reading.choice]
        if ours is Standing.HOLDS and not doubts:
            remark = f", though {self.gate.objection}" if self.gate.objection else ""
            return ClaimVerdict.REPRODUCED, f"It holds in our reconstruction{remark}."
        if ours is Standing.HOLDS:
            return ClaimVerdict.INCONCLUSIVE, " ".join(["It holds in our reconstruction.", *doubts])
        remark = f", and {self.gate.objection}" if self.gate.objection else ""
        if ours is Standing.UNDECIDED:
            return ClaimVerdict.INCONCLUSIVE, " ".join(
                [f"Our runs are too few or too close to decide it{remark}.", *doubts]
            )
        doubts += [f"We have too few runs to say what {reading.choice} does to it." for reading in self._unanswered]
        if self.gate.is_passed and not doubts:
            return (
                ClaimVerdict.CONTRADICTED,
                "It fails in every plausible reading, and our baselines match the paper's.",
            )
        remark = f", but {self.gate.objection}" if self.gate.objection else ""
        return ClaimVerdict.INCONCLUSIVE, " ".join([f"It fails in our reconstruction{remark}.", *doubts])

    @property
    def _alternatives(self) -> list[Reading]:
        """The readings that answer an open choice differently from the reconstruction, or undo one of its choices.

        The sound reading, and any reading that extends it, is left out.
        """
        further = [reading for reading in self.readings.values() if reading.choice or reading.undoes]
        return [each for each in further if SOUND not in (step.name for step in lineage(self.readings, each.name))]

    @property
    def _readings_that_differ(self) -> list[Reading]:
        """The alternatives under which the claim has another standing than in the reconstruction."""
        answering = [each for each in self._alternatives if each.name in self.answers]
        return [each for each in answering if self.standing(each.name) is not self.standing(RECONSTRUCTED)]

    @property
    def _unanswered(self) -> list[Reading]:
        """The plausible readings that change a job of this claim, and have too few runs to judge it."""
        points = [parts_of(key) for key in self.jobs.get(RECONSTRUCTED, {})]
        silent = [each for each in self._alternatives if each.choice and each.name not in self.answers]
        return [each for each in silent if any(each.changes(*point) for point in points)]

    def _effect_of(self, reading: Reading) -> str:
        standing = self.standing(reading.name)
        outcome = "is undecided" if standing is Standing.UNDECIDED else standing
        if reading.choice:
            return f"It depends on {reading.choice}: with reading={reading.name} it {outcome}."
        return f"Without {reading.undoes} it {outcome}."

    def _has_own_runs(self, reading: str) -> bool:
        """Whether the reading's answer rests on any job that the reconstruction's does not."""
        return not set(self.jobs[reading].values()) <= set(self.jobs.get(RECONSTRUCTED, {}).values())
