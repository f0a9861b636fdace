import os
import time

from hypothesis import Phase, settings
from hypothesis.stateful import run_state_machine_as_test


def run_histories(machine, *, examples, steps):
    """A few that are always the same, and then new ones for `LAWS_MINUTES`."""
    deadline = time.monotonic() + 60 * float(os.environ.get("LAWS_MINUTES", 0))
    # Shrinking a failing history would take many minutes.
    quick = settings(max_examples=examples, stateful_step_count=steps, phases=[Phase.generate])
    run_state_machine_as_test(machine, settings=quick)
    while time.monotonic() < deadline:
        long = settings(quick, max_examples=2 * examples, stateful_step_count=25, derandomize=False)
        run_state_machine_as_test(machine, settings=long)
