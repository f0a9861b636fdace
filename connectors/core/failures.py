"""The three kinds of failure, each with its own consequence."""

from catalog.problems import HubError


class Temporary(HubError):
    """The platform cannot be reached just now. What is waiting is tried again later."""

    def __init__(self, message: str, retry_after: float = 0) -> None:
        super().__init__(message)
        self.retry_after = retry_after


class LostReply(Temporary):
    """A request that must not be repeated blindly may or may not have been carried out."""


class Misconfigured(HubError):
    """Trying again will not help until someone acts. The connection pauses and says why."""


class Rejected(HubError):
    """The platform refused a request for what it held. A batch is split to find the article."""

    def __init__(self, message: str, status: int = 0) -> None:
        super().__init__(message)
        self.status = status
