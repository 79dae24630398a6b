"""From a claim's standing in the paper's own tables and under each reading, to one plain verdict."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from tsrepro.runner.config.readings import RECONSTRUCTED, SOUND, Reading
from tsrepro.runner.report.paper import Answer, Claim
from tsrepro.runner.report.verdicts import Standing

PUBLISHED = "published"


class Ruling(StrEnum):
    CONFIRMED = "confirmed"
    REPRODUCED = "reproduced"
    NOT_SOUND = "reproduced, but not under a sound protocol"
    ONLY_SOUND = "holds under a sound protocol only"
    DEPENDS = "depends on a choice"
    NOT_REPRODUCED = "not reproduced"
    OVERSTATED = "overstated by the paper's own tables"
    UNDECIDED = "undecided"


MEANINGS = {
    Ruling.CONFIRMED: "It holds in our reconstruction and under a sound protocol.",
    Ruling.REPRODUCED: "It holds in our reconstruction; the sound protocol does not decide it, or has not been run.",
    Ruling.NOT_SOUND: "It holds in our reconstruction, and fails under a sound protocol.",
    Ruling.ONLY_SOUND: "It holds under a sound protocol, and our reconstruction does not show it.",
    Ruling.DEPENDS: "An equally plausible answer to something that the paper leaves open turns it round.",
    Ruling.NOT_REPRODUCED: "It fails in one of the two, and holds in neither.",
    Ruling.OVERSTATED: "The paper's own numbers contradict it, and it does not hold in both of our readings.",
    Ruling.UNDECIDED: "Our runs have too little power, or have not been made.",
}


@dataclass(frozen=True)
class Examined:
    """A claim with its `answers` by basis: `published` or a reading's name. A basis that cannot answer is absent."""

    claim: Claim
    answers: Mapping[str, Answer]
    readings: Mapping[str, Reading]

    def standing(self, basis: str) -> Standing:
        return self.answers[basis].standing if basis in self.answers else Standing.UNDECIDED

    @property
    def has_results(self) -> bool:
        return bool(self.answers.keys() - {PUBLISHED})

    @property
    def turning_choices(self) -> list[str]:
        """The open choices whose other answer turns holds into fails, or the reverse."""
        turned = {Standing.HOLDS, Standing.FAILS}
        return [
            reading.choice
            for name, reading in self.readings.items()
            if reading.choice and {self.standing(name), self.standing(reading.extends)} == turned
        ]

    @property
    def ruling(self) -> Ruling:
        reconstructed = self.standing(RECONSTRUCTED)
        sound = self.standing(SOUND)
        if reconstructed is Standing.HOLDS and sound is Standing.HOLDS and not self.turning_choices:
            return Ruling.CONFIRMED
        if self.standing(PUBLISHED) is Standing.FAILS:
            return Ruling.OVERSTATED
        if self.turning_choices:
            return Ruling.DEPENDS
        if reconstructed is Standing.HOLDS:
            return Ruling.NOT_SOUND if sound is Standing.FAILS else Ruling.REPRODUCED
        if sound is Standing.HOLDS:
            return Ruling.ONLY_SOUND
        return Ruling.NOT_REPRODUCED if Standing.FAILS in (reconstructed, sound) else Ruling.UNDECIDED

    @property
    def verdict(self) -> str:
        """In words. A control is our own question, and so is judged under the sound protocol where that has run."""
        if self.turning_choices and (self.claim.control or self.ruling is Ruling.DEPENDS):
            return f"depends on {' and on '.join(dict.fromkeys(self.turning_choices))}"
        if self.claim.control:
            return self.standing(SOUND if SOUND in self.answers else RECONSTRUCTED)
        return self.ruling

    @property
    def tone(self) -> Standing:
        """For the colour of the verdict."""
        if self.verdict in (Standing.HOLDS, Ruling.CONFIRMED, Ruling.REPRODUCED):
            return Standing.HOLDS
        if self.verdict in (Standing.FAILS, Ruling.NOT_SOUND, Ruling.NOT_REPRODUCED, Ruling.OVERSTATED):
            return Standing.FAILS
        return Standing.UNDECIDED
