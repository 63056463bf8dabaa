"""How long `sojourn edit` takes to follow a keystroke, in Chromium: python benchmarks/editor.py [MODEL ...]"""

import os
import shutil
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from threading import Thread

from playwright.sync_api import sync_playwright

from sojourn.authoring import new
from sojourn.cli.editor.preview import VIEWS
from sojourn.cli.editor.server import Editor, listen

KEYSTROKES = 7
WATCH = "addEventListener('keydown', () => { performance.clearResourceTimings(); window.pressed = performance.now() })"
ARRIVALS = """Object.fromEntries(performance.getEntriesByType('resource')
    .map((entry) => [entry.name.split('/').pop(), (entry.responseEnd - window.pressed) / 1000]))"""


def follow(page, url):
    """Median seconds until each view arrives, and the server's CPU seconds. Each keystroke changes a discount rate."""
    page.goto(url)
    page.wait_for_selector("body[aria-busy=false]", timeout=0)
    page.locator(".cm-line", has_text="discount =").first.click()
    page.keyboard.press("ControlOrMeta+f")
    page.keyboard.type('%"')
    for key in ("Enter", "Escape", "ArrowLeft"):
        page.keyboard.press(key)
    page.evaluate(WATCH)
    rounds = []
    for _ in range(KEYSTROKES):
        page.keyboard.press("Backspace")
        began = time.process_time()
        page.keyboard.press(str(1 + len(rounds)))
        page.wait_for_selector("body[aria-busy=false]", timeout=0)
        rounds.append(page.evaluate(ARRIVALS) | {"CPU": time.process_time() - began})
    return [median(found[name] for found in rounds) for name in (*VIEWS, "CPU")]


with sync_playwright() as playwright, TemporaryDirectory() as folder:
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), chromium_sandbox=not as_root)
    print("name", *VIEWS, "CPU")
    for name in sys.argv[1:] or ["screening", "lopes2021"]:
        editor = Editor(new(Path(folder, name), name), listen(0))
        Thread(target=editor.serve, daemon=True).start()
        page = browser.new_page()
        print(name, *(f"{seconds:.2f}" for seconds in follow(page, editor.url)))
        page.close()
        editor.stop()
