import http.client
import json
from typing import NamedTuple
from urllib.parse import quote, urlsplit

import pytest

from benchmarks.support.browser import served
from tests.conftest import need


class Reply(NamedTuple):
    status: int
    body: bytes

    @property
    def lines(self):
        return [json.loads(line) for line in self.body.splitlines()]


class Client:
    """Makes the requests that the page makes, or with changed headers the ones that it does not."""

    def __init__(self, address):
        self.address, self.port, self.query = (
            address,
            urlsplit(address).port,
            urlsplit(address).query,
        )

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)

    def start(self, path, body=None, query=None, **headers):
        connection = self.connect()
        body = json.dumps({"page": "one", **body}) if isinstance(body, dict) else body
        target = f"{path}?{self.query if query is None else query}"
        connection.request("GET" if body is None else "POST", target, body, headers)
        return connection.getresponse()

    def request(self, *arguments, **headers):
        with self.start(*arguments, **headers) as response:
            return Reply(response.status, response.read())

    def upload(self, content, name="file.csv"):
        data = content if isinstance(content, bytes) else content.encode()
        return self.request("/files", data, f"{self.query}&name={quote(name)}").lines[0]["key"]

    def ask(self, name, question):
        return self.request(f"/ask/{name}", question).lines[-1]


def question(file, rules=(), tab="choose", **values):
    return {"tab": tab, "file": file, "values": values, "rules": list(rules)}


@pytest.fixture(scope="session")
def client():
    need("uvicorn")
    with served() as address:
        yield Client(address)


@pytest.fixture
def hard_file(command, tmp_path):
    """Gives an instance that no search proves soon."""
    path = tmp_path / "hard.txt"
    command("generate", "chu-beasley", "--items=250", "--constraints=30", "--output", path)
    return path
