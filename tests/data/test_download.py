import hashlib
import subprocess
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest

from tsrepro.data import download
from tsrepro.data.download import Source, fetch, registry
from tsrepro.data.errors import InputError, MissingDataError

CONTENT = b"1 2 3\n"


@pytest.fixture
def server(tmp_path, monkeypatch):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests += 1
            status, body = server.first.pop(0) if server.first else (server.status, server.body)
            self.send_response(404 if "gone" in self.path else status)
            self.send_header("Retry-After", server.retry_after)
            self.send_header("Content-Length", str(len(CONTENT)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    monkeypatch.delenv("TSREPRO_OFFLINE")
    monkeypatch.setenv("TSREPRO_DATA_DIR", str(tmp_path / "own"))
    monkeypatch.setenv("TSREPRO_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.status, server.body = 0, 200, CONTENT
        server.first, server.retry_after, server.pauses = [], "", []
        monkeypatch.setattr(download, "time", SimpleNamespace(sleep=server.pauses.append))
        monkeypatch.setattr(download, "_unreachable_hosts", set())
        url = f"http://127.0.0.1:{server.server_port}/x.dat"
        server.source = Source("set/x.dat", hashlib.sha256(CONTENT).hexdigest(), url)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def put(file, content):
    file.parent.mkdir(parents=True)
    file.write_bytes(content)


def test_a_file_is_downloaded_once_and_then_read_from_the_cache(server):
    assert [server.source.fetch().read_bytes() for _ in range(2)] == [CONTENT] * 2
    assert server.requests == 1


def test_a_corrupt_cached_file_is_downloaded_again(server, tmp_path):
    put(tmp_path / "cache/set/x.dat", b"1 2")
    assert server.source.fetch().read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("status", "body", "cause"),
    [(200, b"1 2 4\n", "is corrupt"), (200, b"1 2", "could not be downloaded"), (404, CONTENT, "404")],
)
def test_a_bad_download_says_how_to_get_the_file_and_leaves_nothing(server, tmp_path, status, body, cause):
    server.status, server.body = status, body
    with pytest.raises(MissingDataError, match=rf"{cause}.*save {server.source.url} as set/x\.dat"):
        server.source.fetch()
    assert list((tmp_path / "cache/set").iterdir()) == []


@pytest.mark.parametrize("fault", [(429, CONTENT), (503, CONTENT), (200, b"1 2")])
def test_a_busy_server_or_a_broken_connection_is_tried_again_after_growing_pauses(server, fault):
    server.first = [fault] * 3
    assert server.source.fetch().read_bytes() == CONTENT
    assert server.pauses == [1, 4, 16]


@pytest.mark.parametrize(("asked", "pause"), [("7", 7), ("86400", 60), ("tomorrow", 1)])
def test_a_server_may_ask_for_a_longer_pause_of_up_to_a_minute(server, asked, pause):
    server.first, server.retry_after = [(429, CONTENT)], asked
    server.source.fetch()
    assert server.pauses == [pause]


@pytest.mark.parametrize(("status", "requests"), [(404, [1, 2]), (503, [4, 5])])
def test_neither_a_missing_file_nor_a_host_that_stays_down_is_waited_for_again(server, status, requests):
    server.status = status
    for expected in requests:
        with pytest.raises(MissingDataError, match=str(status)):
            server.source.fetch()
        assert server.requests == expected


def test_fetch_survives_a_vanished_file_only_if_it_has_a_fallback(server, cli, monkeypatch, tmp_path):
    def fetch_without(*gone):
        sources = {
            path: replace(server.source, path=path, url=server.source.url + "?gone" * any(w in path for w in gone))
            for path in registry()
        }
        monkeypatch.setattr(download, "registry", lambda: sources)
        monkeypatch.setenv("TSREPRO_CACHE_DIR", str(tmp_path / "-".join(gone)))
        return cli("fetch dataset=m4_daily")

    code, printed, _ = fetch_without("tsml")
    assert code == 0
    assert "with m4_daily/official/Daily-train.csv in place" in printed
    assert (tmp_path / "tsml/m4_daily/official/Daily-train.csv").read_bytes() == CONTENT
    assert fetch_without("tsml", "official")[0] == fetch_without("fedot")[0] == 1


def test_the_users_folder_comes_first(server, tmp_path):
    put(tmp_path / "own/set/x.dat", CONTENT)
    assert (server.source.fetch(), server.requests) == (tmp_path / "own/set/x.dat", 0)


def test_a_corrupt_file_of_the_users_is_named_and_left_alone(server, tmp_path):
    put(tmp_path / "own/set/x.dat", b"mine")
    with pytest.raises(MissingDataError, match=r"own.set.x\.dat is corrupt"):
        server.source.fetch()
    assert (tmp_path / "own/set/x.dat").read_bytes() == b"mine"


def test_a_git_blob_id_serves_as_a_digest(server):
    blob = subprocess.run(["git", "hash-object", "--stdin"], input=CONTENT, capture_output=True, check=True).stdout
    assert replace(server.source, digest=f"git:{blob.decode().strip()}").fetch().read_bytes() == CONTENT
    with pytest.raises(MissingDataError, match="corrupt"):
        replace(server.source, digest=f"git:{'0' * 40}").fetch()


def test_offline_mode_makes_no_request(server, monkeypatch):
    monkeypatch.setenv("TSREPRO_OFFLINE", "1")
    with pytest.raises(MissingDataError, match=r"set/x\.dat is missing.*TSREPRO_OFFLINE"):
        server.source.fetch()
    assert server.requests == 0


def test_a_mistyped_file_gets_a_suggestion():
    with pytest.raises(InputError, match=r"Did you mean 'wine/drywhite\.dat'"):
        fetch("wine/drywite.dat")


def test_every_registered_file_is_pinned():
    assert all(len(source.digest) in (64, 44) and source.url.startswith("https://") for source in registry().values())
