"""How a map was read: every guess that was made, and all that may not be as it was meant."""

from dataclasses import dataclass, field
from pathlib import Path

from islands.formats.text import Decoded


@dataclass
class Account:
    """Readers and planning add to it as they go.

    Attributes:
        facts: Each under a heading, such as "Columns".
        files: All that were read, which no output may replace.
    """

    facts: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)

    def note(self, heading: str, fact: str) -> None:
        earlier = self.facts.get(heading)
        self.facts[heading] = f"{earlier}; {fact}" if earlier else fact

    def in_order(self) -> dict[str, str]:
        """The facts, with what the file is at their head."""
        return {"Format": ""} | self.facts if "Format" in self.facts else dict(self.facts)

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def note_encoding(self, path: Path, decoded: Decoded) -> None:
        encoding = f"{decoded.encoding} (a guess)" if decoded.guessed else decoded.encoding
        self.facts.setdefault("Encoding", encoding)
        if decoded.guessed:
            self.warn(
                f"{path.name} does not name its encoding, and is read as {decoded.encoding}. "
                "If names look wrong, give --encoding."
            )
