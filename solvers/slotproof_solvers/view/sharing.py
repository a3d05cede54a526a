"""The sharing of spectrum between backups. Every solver takes the rule from here.

A shared backup is lit only when a link or a risk on its working route fails. Those are its *triggers*. Two
backups may hold the same slots if they have no trigger in common. Any other lightpath is always lit.
"""

from collections.abc import Mapping

from attrs import frozen

ALWAYS_LIT = -1
"""The triggers of a lightpath that shares with none: every bit."""


@frozen(eq=False)
class BackupSharing:
    """Which tasks of a workload are shared backups, and when two of them may overlap.

    Attributes:
        working: For each shared backup, its working task, or None if that is not in the workload.
        failures: The bits of an exposure that stand for links and risks. Backups do not guard against the
            failure of a node.
    """

    working: Mapping[int, int | None]
    failures: int

    def triggers(self, working_exposure: int) -> int:
        """The failures that light a shared backup, given the exposure of its working route."""
        return working_exposure & self.failures

    def may_share(self, working_exposure: int, other_working_exposure: int) -> bool:
        """Whether two shared backups may hold the same slots, given the exposures of their working routes."""
        return not self.triggers(working_exposure) & self.triggers(other_working_exposure)
