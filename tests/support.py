"""What tests share. Import it as `support`."""

import os
import shutil
from pathlib import Path

import pytest

import sojourn

ROOT = Path(__file__).parent.parent
SHARED = Path(os.environ.get("SOJOURN_SHARED", ROOT.parent / "shared"))


def shared(relative):
    """A reference file that lives outside the repository. Skips the test where it is absent."""
    if not (SHARED / relative).exists():
        pytest.skip(f"{relative} is not beside the checkout")
    return SHARED / relative


def program(*names):
    """The path of a system program. A user's machine may lack it, but CI may not."""
    found = next(filter(None, map(shutil.which, names)), None)
    if found is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
    return found


def errors_of(text, folder="."):
    """The errors that a wrong model gets."""
    with pytest.raises(sojourn.ModelError) as caught:
        sojourn.loads(text, folder)
    return [found for found in caught.value.diagnostics if found.severity == "error"]


def totals_of(text, **options):
    """The base case's outcomes for the first strategy."""
    return sojourn.loads(text).run(**options).results[0].outcomes
