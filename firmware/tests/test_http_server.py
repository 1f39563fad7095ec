"""Proxies, uploads and IPv6 through the real server, on loopback."""

import json
import socket
import tempfile
import threading
import zipfile
from contextlib import ExitStack, closing
from http.client import HTTPConnection, HTTPResponse
from io import BytesIO
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from web_bench import JSON, PASSWORD, Lab

from bombcal.config import ConfigError, parse_config
from bombcal.processes.http_server import create_server
from bombcal.processes.listening import beside, listen
from bombcal.processes.support_child import support_bundle
from bombcal_webui.logins import Logins
from bombcal_webui.proxies import Proxy

PUBLIC = "https://calorimeter.example"
FORM = {"Content-Type": "application/x-www-form-urlencoded"}
VISITOR = {"X-Forwarded-For": "192.0.2.77"}
MB = 1024**2


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    own, proxied = listen("127.0.0.1", 0), listen("127.0.0.1", 0)
    port, proxy_port = own.getsockname()[1], proxied.getsockname()[1]
    proxy = Proxy(PUBLIC, proxy_port)
    with (
        patch("bombcal_records.lab.operators._COST", (16, 1, 1)),
        closing(Lab(tmp_path_factory.mktemp("served"), proxy=proxy)) as lab,
    ):
        lab.store.operators.set_password("Ada", PASSWORD)
        waitress = create_server(lab.app, [own, proxied], lab.store.data_dir)
        thread = threading.Thread(target=waitress.run, daemon=True)
        thread.start()
        yield SimpleNamespace(lab=lab, port=port, proxy_port=proxy_port)
        waitress.map[own.fileno()].trigger.pull_trigger(waitress.close)
        thread.join(30)


@pytest.fixture
def spooled(mocker):
    """The folder of every temporary file that is made."""
    spy = mocker.spy(tempfile, "TemporaryFile")
    return lambda: [call.kwargs.get("dir") for call in spy.call_args_list]


def ask(port, path="/api/v1/abort", headers=(), body=b"", host="127.0.0.1", method="POST"):
    with closing(HTTPConnection(host, port, timeout=30)) as connection:
        connection.request(method, path, body, JSON | dict(headers))
        answer = connection.getresponse()
        answer.body = json.loads(answer.read())
        return answer


def log_in(port, headers, password=PASSWORD):
    return ask(port, "/login", FORM | headers, f"name=Ada&password={password}")


def answer_to_part(port, path, headers, start=b""):
    """The rest of the body never comes."""
    lines = [f"POST {path} HTTP/1.1", "Host: 127.0.0.1", *map(": ".join, (JSON | headers).items())]
    with socket.create_connection(("127.0.0.1", port), timeout=30) as stream:
        stream.sendall("\r\n".join([*lines, "", ""]).encode() + start)
        with HTTPResponse(stream) as answer:
            answer.begin()
            return answer.status


def test_a_forwarded_request_is_never_the_screen_but_a_script_is(server):
    assert ask(server.port).status == 200
    for name in (
        "Forwarded", "Via", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto",
        "X-Forwarded-Port", "X-Forwarded-By", "X-Forwarded-Server", "X-Real-IP", "X-Client-IP",
        "CF-Connecting-IP", "True-Client-IP", "X-Original-Forwarded-For", "X-Scheme",
        "X-Envoy-External-Address", "Tailscale-User-Login",
    ):  # fmt: skip
        for value in ("127.0.0.1", ""):
            assert ask(server.port, headers={name: value}).status == 401, name


def test_a_proxy_that_adds_no_header_is_known_by_its_port(server):
    as_the_screen = {"Host": f"127.0.0.1:{server.port}"}
    assert ask(server.proxy_port, headers=as_the_screen).status == 401
    assert ask(server.proxy_port, "/api/v1/status", method="GET").status == 200
    assert ask(server.port, headers={"Host": "calorimeter.example"}).status == 401
    # Pointed at the wrong port, its pages fail at the first tap and say why.
    assert "web.proxy_port" in ask(server.port, headers={"Origin": PUBLIC}).body["error"]["message"]


@pytest.mark.parametrize(
    "added",
    [
        {},
        {"Host": "calorimeter.example", "X-Forwarded-Proto": "https"} | VISITOR,
        {"Host": "calorimeter.example:443", "Forwarded": 'for="[2001:db8::1]:47";proto=https'},
    ],
)
def test_an_operator_logs_in_behind_https_and_basic_authentication(server, added):
    browser = {"Origin": PUBLIC, "Referer": f"{PUBLIC}/login", "Authorization": "Basic bGFiOnB3"}
    cookie = log_in(server.proxy_port, browser | added).getheader("Set-Cookie")
    assert "Secure" in cookie and not cookie.startswith("bombcal=")
    logged_in = browser | added | {"Cookie": cookie.split(";")[0]}
    assert ask(server.proxy_port, headers=logged_in).status == 200
    for origin in ("https://other.example", f"{PUBLIC}:8443"):
        assert ask(server.proxy_port, headers=logged_in | {"Origin": origin}).status == 403
    assert ask(server.proxy_port, headers=logged_in | {"Host": "other.example"}).status == 400


@pytest.mark.parametrize(
    ("header", "guesser", "other"),
    [
        ("X-Forwarded-For", "192.0.2.{}, 192.0.2.66", "192.0.2.66, 192.0.2.67"),
        ("Forwarded", 'for=192.0.2.{}, for="[2001:db8::1]:47"', 'for="[2001:db8::2]:47"'),
        ("X-Real-IP", "192.0.2.66", "192.0.2.67"),
        ("X-Forwarded-For", "127.0.0.1", "192.0.2.67"),
    ],
)
def test_log_in_tries_count_against_the_real_client(server, mocker, header, guesser, other):
    mocker.patch.dict(server.lab.app.extensions, logins=Logins())
    tries = [log_in(server.proxy_port, {header: guesser.format(n)}, "no").status for n in range(6)]
    assert tries == [401] * 5 + [429]
    assert log_in(server.proxy_port, {header: other}).status == 200
    assert log_in(server.port, {}).status == 200


@pytest.mark.parametrize(("peer", "last"), [("::ffff:192.0.2.5", 401), ("192.0.2.6", 429)])
def test_only_the_configured_proxy_is_believed_about_its_clients(server, mocker, peer, last):
    mocker.patch.dict(server.lab.app.extensions, logins=Logins(), proxy=Proxy(address="192.0.2.5"))
    for n in range(6):
        headers = JSON | {"X-Forwarded-For": f"198.51.100.{n}"}
        answer = server.lab.visitor(peer).post("/login", data={"name": "Ada"}, headers=headers)
    assert answer.status_code == last


@pytest.mark.parametrize(
    ("web", "words"),
    [
        ({"proxy_url": PUBLIC}, "set proxy_port"),
        ({"proxy_address": "127.0.0.1"}, "set proxy_port"),
        ({"proxy_port": 8080}, "same as port"),
        ({"proxy_address": "gateway"}, "IP address"),
        ({"proxy_url": f"{PUBLIC}/bombcal", "proxy_port": 8081}, "no path"),
    ],
)
def test_a_proxy_that_would_not_work_is_a_configuration_error(web, words):
    with pytest.raises(ConfigError, match=words):
        parse_config({"web": web}, Path("config.toml"))


@pytest.mark.parametrize(
    ("path", "headers", "size_bytes", "status"),
    [
        ("/backup/restore", VISITOR, 400 * MB, 401),
        ("/backup/restore", VISITOR | {"Expect": "100-continue"}, 400 * MB, 401),
        ("/backup/restore", {"Origin": "http://other.example"}, 400 * MB, 403),
        ("/backup/restore", {}, 600 * MB, 413),
        ("/import", {}, 33 * MB, 413),
        ("/login", VISITOR, 70_000, 413),
        ("/no-such-page", {}, 70_000, 413),
    ],
)
def test_a_body_is_refused_by_its_headers(server, path, headers, size_bytes, status):
    claim = {"Content-Length": str(size_bytes)}
    assert answer_to_part(server.port, path, headers | claim) == status


def test_a_chunked_body_is_refused_as_it_passes_the_limit(server, spooled):
    chunked, start = {"Transfer-Encoding": "chunked"}, (b"1000\r\n" + bytes(4096) + b"\r\n") * 20
    assert answer_to_part(server.port, "/api/v1/runs", chunked, start) == 413
    assert answer_to_part(server.port, "/import", chunked | VISITOR, start) == 401
    assert answer_to_part(server.port, "/import", chunked, b"0\r\n" + b"x" * 9000) == 400
    assert spooled() == []


def test_a_client_that_sends_it_all_still_hears_why(server, spooled):
    answer = ask(server.port, "/backup/restore", VISITOR, bytes(12 * MB))
    assert "Log in" in answer.body["error"]["message"]
    assert spooled() == []


def a_file(size_bytes):
    start = b'--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n'
    parts = [start, b"x" * size_bytes, b"\r\n--b--\r\n"]
    return {"Content-Type": "multipart/form-data; boundary=b"}, parts


@pytest.mark.parametrize("chunked", [False, True])
def test_an_operators_upload_waits_on_the_card(server, spooled, mocker, chunked):
    read = mocker.patch.object(server.lab.store.imports, "read", side_effect=ValueError("read"))
    headers, parts = a_file(MB)
    token = ask(server.port, "/api/v1/login", (), json.dumps({"name": "Ada", "password": PASSWORD}))
    headers |= VISITOR | {"Authorization": f"Bearer {token.body['token']}"}
    ask(server.port, "/import", headers, iter(parts) if chunked else b"".join(parts))
    assert read.call_args.args[0] == {"a": parts[1]}
    assert spooled() == [str(server.lab.store.data_dir)] * 2


@pytest.mark.parametrize(
    "card",
    [
        {"target": "shutil.disk_usage", "return_value": SimpleNamespace(free=18 * MB)},
        {"target": "tempfile.TemporaryFile", "side_effect": OSError("Read-only file system")},
    ],
)
def test_a_card_with_no_room_for_an_upload_is_named(server, mocker, card):
    mocker.patch(**card)
    headers, parts = a_file(MB)
    answer = ask(server.port, "/import", headers, b"".join(parts))
    assert answer.status == 507 and "card" in answer.body["error"]["message"]


def test_listening_on_ipv6_keeps_ipv4():
    with ExitStack() as opened:
        try:
            listener = opened.enter_context(listen("::1", 0))
        except OSError:
            pytest.skip("this computer has no IPv6")
        (other,) = map(opened.enter_context, beside(listener, None))
        assert other.getsockname() == ("127.0.0.1", listener.getsockname()[1])
        # What "::" needs, without leaving loopback: an IPv6 socket that takes IPv4 clients.
        both = opened.enter_context(listen("::ffff:127.0.0.1", 0))
        opened.enter_context(socket.create_connection(("127.0.0.1", both.getsockname()[1]), 30))


def test_a_proxy_port_that_is_taken_does_not_stop_the_pages(capsys):
    with listen("127.0.0.1", 0) as listener, listen("127.0.0.1", 0) as taken:
        assert beside(listener, taken.getsockname()[1]) == []
    assert "Cannot listen" in capsys.readouterr().err


def test_the_support_bundle_is_made_even_when_a_check_fails(tmp_path):
    (tmp_path / "config.toml").write_text("mains_hz = 55\n")
    with zipfile.ZipFile(BytesIO(support_bundle(tmp_path / "config.toml"))) as bundle:
        assert "mains_hz" in json.loads(bundle.read("report.json"))["checks"][0]["detail"]
