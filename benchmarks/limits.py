"""Each stated limit, reached and passed, in processes whose memory is capped."""

import gzip
import resource
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from tempfile import TemporaryDirectory
from uuid import uuid4

import orjson
from urllib3 import encode_multipart_formdata

from benchmarks.clients import Json
from benchmarks.rig import Rig, peak_megabytes
from fiscal_project.regimes import TOUR

CAP_MB = 600
"""On the data segment, which counts thread stacks and what is reserved but never touched."""
MEGABYTE = 1024 * 1024
_CAP = (CAP_MB * MEGABYTE, resource.RLIM_INFINITY)
# A child's `ru_maxrss` would include what its parent held.
_REPORT_PEAK = """
import atexit, pathlib
atexit.register(lambda: print(pathlib.Path("/proc/self/status").read_text()))
"""
_FISCAL = "import runpy; runpy.run_module('fiscal_project')"
_READ_REPLY = """
import sys
from adapters.errors import Unavailable
from adapters.wire import Call, Wire
try:
    Wire().call(Call(service="authority", operation="read", method="GET", url=sys.argv[1])).xml()
except Unavailable as error:
    sys.exit(str(error))
"""


def try_all(rig: Rig) -> Json:
    """Raises unless each input is taken, or refused with the words that name its limit."""
    return dict([*_requests(rig), *_imports(rig), *_replies(rig)])


def _requests(rig: Rig) -> Iterator[tuple[str, Json]]:
    shop = rig.shops[TOUR.sample]
    line = {**shop.sale()["items"][0], "description": "x" * 900}

    def sale(lines: int) -> bytes:
        return orjson.dumps({**shop.sale(), "items": [line] * lines})

    def batch(sales: int) -> bytes:
        entries = [{**shop.sale(), "idempotency_key": str(uuid4())} for _ in range(sales)]
        return orjson.dumps({"transactions": entries})

    sales, json = "/v1/transactions", "application/json"
    fields = {"location_id": shop.ids["id"], "certificate": ("big.p12", bytes(101 * 1024))}
    cases = {
        "2,000 lines in a body of 2 MB": (sales, sale(2000), json, ""),
        "2,001 lines": (sales, sale(2001), json, "2000"),
        "a body of 60 MB": (sales, bytes(60 * MEGABYTE), json, "2 MB"),
        "JSON nested 1,000,000 deep": (sales, b"[" * 1_000_000, json, "20 deep"),
        "a batch of 500": (f"{sales}/batch", batch(500), json, ""),
        "a batch of 501": (f"{sales}/batch", batch(501), json, "500"),
        "a certificate of 101 KB": (
            "/v1/certificates",
            *encode_multipart_formdata(fields),
            "100 KB",
        ),
    }
    for server in rig.stack.web_processes():
        server.rlimit(resource.RLIMIT_DATA, _CAP)
    for name, (path, body, media_type, refusal) in cases.items():
        with rig.client() as client, rig.cost_to_web() as cost:
            headers = {"Content_Type": media_type, "X_Fiscalization_Timeout": "0"}
            status, reply = client.call("POST", path, body, **headers)
        _check(name, refusal, is_taken=status < 300, said=reply.decode())
        yield name, cost


def _imports(rig: Rig) -> Iterator[tuple[str, Json]]:
    cases = {
        "an import of 100,000 rows in 20 MB": (100_000, 180, ""),
        "an import of 100,001 rows": (100_001, 10, "100,000"),
        "an import of 21 MB": (100_000, 210, "20 MB"),
    }
    with TemporaryDirectory() as folder:
        file = Path(folder, "products.csv")
        command = ["import", "products", str(file)]
        command += ["--location", rig.shops[TOUR.sample].ids["id"]]
        command += ["--data-dir", str(rig.stack.folder.path)]
        for name, (rows, width, refusal) in cases.items():
            lines = (f"P{n},{'x' * width},2.50\n" for n in range(rows))
            file.write_text("sku,name,unit_price\n" + "".join(lines))
            yield name, _run_capped(rig, name, _FISCAL, command, refusal)


def _replies(rig: Rig) -> Iterator[tuple[str, Json]]:
    line = b"<line>" + b"x" * 1011 + b"</line>"
    for megabytes, refusal in ((49, ""), (1000, "50 MB")):
        packed = gzip.compress(b"<reply>") + gzip.compress(line * 1024) * megabytes
        name = f"a reply that unpacks to {megabytes:,} MB"
        with HTTPServer(("127.0.0.1", 0), _serving(packed + gzip.compress(b"</reply>"))) as server:
            threading.Thread(target=server.handle_request, daemon=True).start()
            url = f"http://127.0.0.1:{server.server_port}/"
            yield name, _run_capped(rig, name, _READ_REPLY, [url], refusal)


def _serving(packed: bytes) -> type[BaseHTTPRequestHandler]:
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            self.wfile.write(b"HTTP/1.0 200 OK\r\nContent-Encoding: gzip\r\n\r\n")
            self.connection.send(packed)

    return Handler


def _run_capped(rig: Rig, name: str, code: str, arguments: Sequence[str], refusal: str) -> Json:
    started = time.perf_counter()
    python = [sys.executable, "-P", "-c", _REPORT_PEAK + code]
    done = subprocess.run(
        ["prlimit", f"--data={_CAP[0]}", *python, *arguments],
        env=rig.stack.environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    _check(name, refusal, is_taken=done.returncode == 0, said=done.stdout)
    return {"seconds": time.perf_counter() - started, "peak_mb": peak_megabytes(done.stdout)}


def _check(name: str, refusal: str, *, is_taken: bool, said: str) -> None:
    if is_taken == bool(refusal) or refusal not in said:
        raise RuntimeError(f"{name}: expected {refusal or 'success'}, but got: {said[:600]}")
