"""A workbench of our own on loopback, and plain requests to it."""

import http.client
import json
import subprocess
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

import psutil

from tests.support.processes import ISLANDS, wait_for


class Workbench:
    def __init__(self, process):
        self.process, self.url = process, process.stdout.readline().strip()
        assert self.url.startswith("http://127.0.0.1:"), process.stderr.read()
        self.port, self.token = urlsplit(self.url).port, self.url.partition("token=")[2]

    def request(self, method, path, body=None, token=True, **headers):
        """The status, the body and the headers. A header's name has _ for -."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        path += f"{'&' if '?' in path else '?'}token={self.token}" * token
        connection.request(method, path, body, {k.replace("_", "-"): v for k, v in headers.items()})
        with connection.getresponse() as response:
            return response.status, response.read(), response.headers

    def get(self, path):
        return json.loads(self.request("GET", f"/api/{path}")[1])

    def post(self, path, **body):
        return json.loads(self.request("POST", f"/api/{path}", json.dumps(body))[1])

    def drop(self, **files):
        """The state after dropping files, each named with _ for its dot."""
        for name, content in files.items():
            self.request("PUT", f"/api/uploads/a/{name.replace('_', '.')}", content)
        return self.post("take", batch="a")

    def planned(self, **how):
        assert self.post("solve", **how)["is_running"]
        wait_for(lambda: self.get("run") is None)
        return self.get("state")


@contextmanager
def workbench(path, *options, **settings):
    command = [*ISLANDS, "open", path, "--no-browser", *map(str, options)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with psutil.Popen(command, **pipes, **settings) as process:
        try:
            yield Workbench(process)
        finally:
            with suppress(psutil.Error):
                process.kill()
        assert "Traceback" not in process.stderr.read()
