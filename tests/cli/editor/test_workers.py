import asyncio
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, Request, build_opener

import pytest

import sojourn
from sojourn.cli.editor.workers import Worker


def test_a_worker_that_dies_is_replaced():
    with closing(Worker()) as worker:
        first = asyncio.run(worker.run(os.getpid))
        with pytest.raises(sojourn.UsageError, match="try again"):
            asyncio.run(worker.run(os._exit, 1))
        assert asyncio.run(worker.run(os.getpid)) not in (first, os.getpid())


def test_the_views_are_answered_while_a_download_is_being_made(running):
    running.workers.downloads.prepare(time.sleep, 10**6)
    draft = {"text": running.text}
    assert "200.00" in running.send("POST", "view/results", draft).json()["tables"][0]
    assert running.send("POST", "view/proof", draft).json()["tone"] == "good"
    running.workers.downloads.close()  # it would never return, if it waited for the work


def test_an_error_in_a_worker_reaches_the_page_as_its_sentence(running):
    answer = running.send("POST", "view/diagram", {"text": running.text.replace('"p_sick"', '"p_sik"')})
    assert (answer.status, answer.data) == (422, b"`p_sik` is not defined")


@pytest.mark.skipif(sys.platform == "win32", reason="sends signals")
@pytest.mark.parametrize("how", ["Ctrl+C", "killed"])
def test_no_process_outlives_the_command_even_with_a_report_in_hand(running, how):
    """Each one holds the command's output open, so that ends only when all of them have."""
    command = [sys.executable, "-m", "sojourn", "edit", running.path, "--no-browser"]
    draft = json.dumps({"text": running.text}).encode()
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, **pipes, text=True, start_new_session=True) as process:
        try:
            url = process.stdout.readline().strip()
            with closing(HTTPConnection(urlsplit(url).netloc)) as waiting:
                headers = {"Origin": url.rsplit("/", 2)[0]}
                waiting.request("POST", urlsplit(url).path + "download/report.html", draft, headers)
                with build_opener(ProxyHandler({})).open(Request(url + "view/model", draft, headers)) as answer:
                    assert json.load(answer)["ok"]
            os.killpg(process.pid, signal.SIGINT) if how == "Ctrl+C" else process.kill()
            assert "Traceback" not in process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert (process.returncode == 0) == (how == "Ctrl+C")
