"""Downloads are tested against a server on this machine, with made-up files."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from epibook.data import sources
from epibook.data.fetch import fetch
from epibook.errors import EpibookError

BODY = b"day,count\n1,2\n" * 100


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if self.path == "/gone":
            return self.send_error(404)
        self.send_response(200)
        self.send_header("Content-Length", str(len(BODY)))
        self.end_headers()
        self.wfile.write({"/corrupt": BODY.upper(), "/cut": BODY[:50]}.get(self.path, BODY))

    def log_message(self, *args):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("EPIBOOK_DATA", str(tmp_path))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked = []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def source(server, name):
    url = f"http://127.0.0.1:{server.server_port}/{name}"
    digest = hashlib.sha256(BODY).hexdigest()
    return sources.Source(f"part/{name}.csv", "", url, digest, len(BODY), "", "")


def files_in(folder):
    return {file.name: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_a_file_is_downloaded_once(server, tmp_path):
    fetch([source(server, "good")])
    fetch([source(server, "good")])
    assert files_in(tmp_path) == {"good.csv": BODY}
    assert server.asked == ["/good"]


@pytest.mark.parametrize(
    ("name", "cause"), [("gone", "404"), ("corrupt", "wrong SHA-256"), ("cut", "connection failed")]
)
def test_a_bad_download_leaves_nothing_and_spares_the_rest(server, tmp_path, name, cause):
    with pytest.raises(EpibookError, match=f"(?s)part/{name}.csv.*{cause}.*epibook fetch"):
        fetch([source(server, name), source(server, "good")])
    assert files_in(tmp_path) == {"good.csv": BODY}


def test_a_damaged_copy_is_refused_and_then_mended(server, monkeypatch):
    good = source(server, "good")
    monkeypatch.setattr(sources, "registry", lambda: {good.name: good})
    with pytest.raises(sources.MissingDataError, match="epibook fetch"):
        sources.pinned(good.name)
    good.path.parent.mkdir()
    good.path.write_text("edited")
    with pytest.raises(EpibookError, match="SHA-256 differs"):
        sources.pinned(good.name)
    fetch([good])
    assert sources.pinned(good.name).read_bytes() == BODY


def test_a_chapter_cannot_read_a_file_that_it_did_not_declare(monkeypatch):
    monkeypatch.setattr(sources, "_declared", frozenset())
    with pytest.raises(EpibookError, match="needs="):
        sources.pinned("guadalajara/mesh.mat")
