"""Redraw the gallery: `python docs/gallery/regenerate.py`. It runs the commands that docs/gallery.md shows."""

import os
import re
import shlex
import sys
from pathlib import Path

from sojourn.cli.main import main

FOLDER = Path(__file__).resolve().parent


def commands() -> list[list[str]]:
    page = (FOLDER.parent / "gallery.md").read_text(encoding="utf-8")
    return [shlex.split(line) for line in re.findall(r"^sojourn (diagram .*)$", page, re.MULTILINE)]


if __name__ == "__main__":
    os.chdir(FOLDER)
    sys.exit(max(main(command) for command in commands()))
