"""Every request here goes to the editor that the test itself started."""

import pytest

from sojourn.cli.editor.server import Editor, listen


def test_it_listens_on_loopback_with_a_new_token_each_run(running):
    with listen(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"
        token = Editor(running.path, listener, running.workers).url.split("/")[3]
    assert len(token) >= 32 and token not in running.url


def test_the_page_itself_is_answered(running):
    for host in (running.host, f"localhost:{running.port}"):
        assert running.save(f"# {host}", Host=host, Origin=f"http://{host}").status == 200
        assert running.path.read_text() == f"# {host}"
    page = running.send("GET", "", Origin=None)
    assert page.status == 200
    assert "script-src 'self';" in page.headers["Content-Security-Policy"]
    assert "frame-ancestors 'none'" in page.headers["Content-Security-Policy"]


def test_every_route_needs_the_whole_token(running):
    for root in ("/", "//", "/wrong/", running.root[:-2] + "/", running.root[:-1] + "x/", "/%C3%A9/"):
        for method, route in (("GET", ""), ("GET", "page.js"), ("GET", "file"), ("POST", "view/model")):
            assert running.send(method, route, {"text": ""} if method == "POST" else None, root=root).status == 403
        assert running.save("lost", root=root).status == 403
    assert running.path.read_text() == running.text


def test_another_host_is_refused(running):
    for host in (f"elsewhere.example:{running.port}", f"127.0.0.1.example:{running.port}", "127.0.0.1", ""):
        assert running.send("GET", "file", Host=host, Origin=None).status == 403
        assert running.save("lost", Host=host, Origin=f"http://{host}").status == 403
    assert running.path.read_text() == running.text


def test_another_origin_is_refused(running):
    for origin in (
        "http://elsewhere.example",
        "null",
        f"http://127.0.0.1:{running.port + 1}",
        f"https://{running.host}",
    ):
        answer = running.send("GET", "file", Origin=origin)
        assert answer.status == 403 and "Access-Control-Allow-Origin" not in answer.headers
        assert running.save("lost", Origin=origin).status == 403
    assert running.save("lost", Origin=None).status == 403
    assert running.path.read_text() == running.text


def test_no_other_file_is_served_or_written(running):
    folder = running.path.parent
    for route in ("prices.csv", "../server.py", "..%2Fserver.py", "file/../prices.csv", "download/..%2Fx.html"):
        for method in ("GET", "PUT", "POST"):
            assert running.send(method, route, None if method == "GET" else {"text": "x"}).status == 404
    revision = running.send("GET", "file").json()["revision"]
    asked = {"text": "# mine", "revision": revision, "path": "prices.csv"}
    assert running.send("PUT", "file?path=prices.csv", asked).status == 200
    found = {path.name: path.read_text() for path in folder.parent.rglob("*") if path.is_file()}
    assert found == {"model.toml": "# mine", "prices.csv": "year,care\n0,1000\n"}


def test_a_malformed_or_huge_request_is_told_so(running):
    for body in (b"", b"{", b"[]", b'{"text": 1, "revision": ""}', b'{"text": "\\ud800", "revision": ""}', b"\xff"):
        assert running.send("PUT", "file", body).status == 400
    assert running.send("POST", "view/results", b'{"text": "", "values": {"p": NaN}}').status == 400
    assert running.send("PUT", "file", b"", Content_Length="99999999").status == 413
    assert running.path.read_text() == running.text


@pytest.mark.parametrize("port", ["taken", "70000"])
def test_a_port_that_cannot_be_used_is_wrong_usage(cli, running, port):
    ran = cli("edit", running.path, "--no-browser", "--port", running.port if port == "taken" else port)
    assert ran.status == 2 and "port" in ran.err
