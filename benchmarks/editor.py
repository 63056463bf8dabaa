"""How long `sojourn edit` takes to follow a keystroke, in Chromium: python benchmarks/editor.py [MODEL ...]"""

import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from sojourn.authoring import new
from sojourn.cli.editor.preview import VIEWS

KEYSTROKES = 7
PLACE = """async (anchor) => (await import('./codemirror.js')).EditorView.findFromDOM(document.body)
    .dispatch({ selection: { anchor }, scrollIntoView: true })"""
WATCH = "addEventListener('keydown', () => { performance.clearResourceTimings(); window.pressed = performance.now() })"
ARRIVALS = """Object.fromEntries(performance.getEntriesByType('resource')
    .map((entry) => [entry.name.split('/').pop(), (entry.responseEnd - window.pressed) / 1000]))"""


def follow(page, url, at):
    """Median seconds until each view arrives. Each keystroke replaces the character before `at`."""
    page.goto(url)
    page.wait_for_selector("body[aria-busy=false]", timeout=0)
    page.evaluate(PLACE, at)
    page.evaluate(WATCH)
    rounds = []
    for digit in range(1, KEYSTROKES + 1):
        page.keyboard.press("Backspace")
        page.keyboard.press(str(digit))
        page.wait_for_selector("body[aria-busy=false]", timeout=0)
        rounds.append(page.evaluate(ARRIVALS))
    return [median(found[name] for found in rounds) for name in VIEWS]


def places(text):
    """Where a discount rate ends, which moves every result, and a state's label, which moves the diagram."""
    patterns = {"number": r'discount = "[\d.]+(?=%")', "label": r'\[states\..*\nlabel = "[^"{}]+(?=")'}
    return {edit: re.search(pattern, text).end() for edit, pattern in patterns.items()}


with sync_playwright() as playwright, TemporaryDirectory() as folder:
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), chromium_sandbox=not as_root)
    print("model edit", *VIEWS)
    for name in sys.argv[1:] or ["screening", "lopes2021"]:
        path = new(Path(folder, name), name)
        command = [sys.executable, "-m", "sojourn", "edit", path, "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as editor:
            url = editor.stdout.readline().strip()
            for edit, at in places(path.read_text(encoding="utf-8")).items():
                with browser.new_page() as page:
                    print(name, edit, *(f"{seconds:.2f}" for seconds in follow(page, url, at)))
            editor.send_signal(signal.SIGINT)
