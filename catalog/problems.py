"""How the hub says that something is wrong."""

from dataclasses import dataclass, replace

Path = tuple[str, ...]


class HubError(Exception):
    """The work cannot be done at all. The message is written for the user."""


@dataclass(frozen=True, slots=True)
class Problem:
    """What is wrong with one field. `reason` is stable for programs; `message` is for people."""

    path: Path
    message: str
    reason: str = "invalid"
    row: int | None = None
    """The row of a file that holds it, where an article has several."""

    @property
    def field(self) -> str:
        # A step may be a key that the user made up.
        return ".".join(printable(step, 300) for step in self.path)

    def skipped(self) -> "Problem":
        """As a warning, for a value that was left out so that the rest could be written."""
        return replace(self, message=f"{self.message} The value was skipped.")


class Refused(Exception):
    """One article cannot be taken or sent as it is. The others are not affected."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(" ".join(problem.message for problem in problems))
        self.problems = problems


def shown(value: object, limit: int = 60) -> str:
    """A user's value, quoted for a message."""
    return f'"{printable(value, limit)}"'


def printable(value: object, limit: int) -> str:
    """Short, and safe to store and to print."""
    text = str(value)
    if len(text) > limit:
        text = text[: limit - 1] + "…"
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
