import signal
import socket
import subprocess
import sys

import psutil
import pytest

from ksa.cli.commands import serve_command
from ksa.web.uploads import MOST_BYTES
from tests.conftest import need, not_on_windows
from tests.web.conftest import Client, question

TABLE = "Name,Cost,Value\nTent,4,10\nRope,2,3\n"
ROUTES = [
    ("/", None),
    ("/static/main.js", None),
    ("/files", b"x"),
    ("/examples/portfolio", b""),
    ("/stop/answer", {"tab": "choose"}),
]


@pytest.mark.parametrize(("path", "body"), ROUTES)
def test_every_route_wants_the_token_the_host_and_the_origin(client, path, body):
    own = f"localhost:{client.port}"
    assert client.request(path, body).status == 200
    assert client.request(path, body, Host=own, Origin=f"http://{own}").status == 200
    for query in "", "token=", "token=%C3%A9", client.query[:-1]:
        assert client.request(path, body, query).status == 403
    for host in f"example.test:{client.port}", "127.0.0.1:1", f"{own}.example.test":
        assert client.request(path, body, Host=host).status == 403
    for origin in "null", "http://example.test", "http://127.0.0.1:1":
        assert client.request(path, body, Origin=origin).status == 403


def test_an_upload_past_the_limit_is_refused_before_it_is_sent(client):
    reply = client.request("/files", b"", **{"Content-Length": str(MOST_BYTES + 1)})
    assert reply.status == 413
    assert "up to 25 MB" in reply.lines[0]["error"]


def test_an_upload_that_states_no_length_is_cut_off_at_the_limit(client):
    connection = client.connect()
    connection.putrequest("POST", f"/files?{client.query}")
    connection.putheader("Transfer-Encoding", "chunked")
    connection.endheaders(b"%x\r\n" % (2 * MOST_BYTES) + bytes(MOST_BYTES + 1))
    assert connection.getresponse().status == 413
    connection.close()


def test_no_request_can_name_a_path(client, tmp_path):
    (path := tmp_path / "secret.csv").write_text(TABLE)
    key = client.upload(TABLE, str(path))
    assert client.ask("answer", question(key, capacity="5"))["command"].startswith(
        "ksa solve secret.csv "
    )
    for asked in (
        question(str(path), capacity="5"),
        question("KP1"),
        question(key, tab="pack", bins=str(path)),
        question(key, capacity="5", pairs=str(path)),
        question(key, capacity="5", start=str(path)),
    ):
        assert client.request("/ask/answer", asked).status == 400
    for target in "/static/..%2Fapp.py", "/static/../app.py", "/examples/..%2Fprojects":
        assert client.request(target, None if "static" in target else b"").status == 404


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"\xff",
        b"[" * 100_000,
        b"[]",
        {},
        {"tab": "choose"},
        question(1),
        question("", tab="x"),
    ],
    ids=range(8),
)
def test_a_malformed_request_gets_a_plain_refusal(client, body):
    reply = client.request("/ask/answer", body)
    assert (reply.status, list(reply.lines[0])) == (400, ["error"])


@not_on_windows("a Ctrl-C that a test can send to one process")
def test_it_listens_on_the_loopback_and_ends_quietly_at_ctrl_c_in_a_search(hard_file):
    need("uvicorn")
    words, pipe = [sys.executable, "-m", "ksa", "serve", "--no-browser"], subprocess.PIPE
    with subprocess.Popen(words, stdout=pipe, stderr=pipe, text=True) as process:
        client = Client(process.stdout.readline().split()[-1])
        own = psutil.Process(process.pid)
        sockets = (getattr(own, "net_connections", None) or own.connections)()
        assert [one.laddr.ip for one in sockets if one.status == "LISTEN"] == ["127.0.0.1"]
        with client.start("/ask/answer", question(client.upload(hard_file.read_bytes()))) as reply:
            reply.readline()
            process.send_signal(signal.SIGINT)
            assert (process.wait(30), process.stderr.read().strip()) == (130, "ksa: interrupted")


def test_what_keeps_it_from_starting_gets_one_line(command, monkeypatch):
    need("uvicorn")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "leave out --port" in command("serve", "--port", taken.getsockname()[1]).error(1)
    assert "check the path" in command("serve", "no such file.csv").error()
    monkeypatch.setattr(serve_command, "find_spec", lambda _: None)
    assert "make serve" in command("serve").error(1)
