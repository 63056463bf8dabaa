import json
from contextlib import closing
from http.client import HTTPConnection
from threading import Thread
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest

from sojourn.cli.editor.server import Editor, listen
from sojourn.cli.editor.workers import Workers

# One cycle, counted at its end: the cost is 1000 p + c_drug (1 - p), and the QALYs are 1 - p / 2.
MODEL = """format = 1

[model]
cycles = 1
correction = "end"

[outcomes]
cost = { kind = "cost" }
qaly = { kind = "utility" }

[parameters]
p_sick = { value = 0.2, range = [0.1, 0.4], label = "Risk", source = "Assumption" }
c_drug = { value = 0, source = "Assumption" }

[tables.prices]
file = "prices.csv"
keys = ["year"]
source = "Assumption"

[states.well]
label = "Well"
start = 1
per_year = { cost = "c_drug", qaly = 1 }
to = { sick = "p_sick", stay = "rest" }

[states.sick]
label = "Sick"
absorbing = true
per_year = { cost = "prices.care(0)", qaly = 0.5 }

[strategies]
usual = { label = "Usual care" }
drug = { label = "Drug", set = { c_drug = 500, p_sick = 0.05 } }

[scenarios]
mild = { label = "Mild year", set = { p_sick = "p_sick / 2" } }
"""


class Running:
    """An editor that this test started on loopback, and plain requests to it."""

    def __init__(self, path, listener, workers):
        self.path, self.workers, self.editor = path, workers, Editor(path, listener, workers)
        self.url, self.text = self.editor.url, path.read_text(encoding="utf-8")
        address = urlsplit(self.url)
        self.port, self.host, self.root = address.port, address.netloc, address.path

    def send(self, method, route, body=None, root=None, **headers):
        """Sends what the page would, except for the headers that are given. None leaves one out."""
        headers = {"Host": self.host, "Origin": f"http://{self.host}"} | headers
        connection = HTTPConnection("127.0.0.1", self.port, timeout=120)
        data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        sent = {name.replace("_", "-"): value for name, value in headers.items() if value is not None}
        connection.request(method, (root or self.root) + route, data, sent)
        answer = connection.getresponse()
        data = answer.read()
        connection.close()
        return SimpleNamespace(status=answer.status, headers=answer.headers, data=data, json=lambda: json.loads(data))

    def save(self, text, **options):
        revision = self.send("GET", "file").json()["revision"]
        return self.send("PUT", "file", {"text": text, "revision": revision}, **options)


@pytest.fixture(scope="module")
def workers():
    with closing(Workers()) as shared:
        yield shared


@pytest.fixture
def running(tmp_path, workers):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "model.toml").write_bytes(MODEL.encode())
    (tmp_path / "mine" / "prices.csv").write_text("year,care\n0,1000\n")
    with listen(0) as listener:
        started = Running(tmp_path / "mine" / "model.toml", listener, workers)
        thread = Thread(target=started.editor.serve)
        thread.start()
        yield started
        started.editor.stop()
        thread.join()
