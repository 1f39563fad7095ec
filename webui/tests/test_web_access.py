"""Every rule is tried on every route in the URL map, so a new route is covered by being there."""

import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from web_bench import JSON, PASSWORD, Lab
from web_routes import ask, every_route

from bombcal_control.messages import Abort, State
from bombcal_webui.logins import Logins

OPEN_TO_ALL = {"static", "login.page", "login.log_in", "api.log_in", "login.join", "login.leave"}
# Written out, and not read from the routes, so that a wrong declaration is caught.
WATCHING = {
    "run.page", "run.live", "queue.page", "history.page", "history.overlay", "history.table",
    "record.page", "record.readings", "record.export", "calibration.page", "bombs.page",
    "bombs.one", "instrument.self_test", "instrument.tuning", "instrument.probes",
    "calculators.page", "calculators.one", "menu.page", "menu.watch", "menu.qr_code", "api.status",
    "api.runs", "api.one_run", "api.readings", "unsaved.page", "unsaved.readings",
    "api.all_presets",
    "periods.page", "periods.preview", "periods.construction", "verdict_tags.of_runs",
    "projector.page", "projector.live", "projector.construction",
}  # fmt: skip


@pytest.fixture(params=[False, True], ids=["real", "simulated"])
def busy_lab(request, tmp_path):
    with closing(Lab(tmp_path, simulated=request.param)) as lab:
        lab.add_bomb()
        lab.add_run()
        lab.screen.post("/start-practice")
        yield lab


def assert_untouched(lab):
    assert lab.instrument.commands == lab.practice.instrument.commands == lab.device.actions == []
    assert lab.practice.stand_ins.moves == []


def test_a_visitor_may_only_watch(busy_lab):
    visitor = busy_lab.visitor()
    for endpoint, method, path in every_route(busy_lab):
        if endpoint not in OPEN_TO_ALL:
            refused = ask(visitor, method, path).status_code == 401
            assert refused == (method != "GET" or endpoint not in WATCHING), (method, path)
    assert_untouched(busy_lab)


def test_the_owner_can_make_watching_need_a_log_in(busy_lab):
    busy_lab.store.change_preferences(watching_needs_login=True)
    for endpoint, method, path in every_route(busy_lab):
        response = ask(busy_lab.visitor(), method, path)
        assert endpoint in OPEN_TO_ALL or response.status_code == 401, (method, path)
        assert "24.012" not in response.text
    assert "24.012" not in busy_lab.visitor().get("/no-such-page").text
    assert "24.012" in busy_lab.screen.get("/").text


@pytest.mark.parametrize("who", ["screen", "logged in"])
def test_an_operator_reaches_every_route_and_none_crashes(busy_lab, who):
    client = busy_lab.screen if who == "screen" else busy_lab.logged_in()
    for endpoint, method, path in every_route(busy_lab):
        if endpoint not in OPEN_TO_ALL | {"login.log_out"}:
            status = ask(client, method, path).status_code
            assert status in (200, 201, 303, 400, 404, 409), (method, path)


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "http://localhost:9999"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "iframe"},
        {"Referer": "http://localhost.other.example/", "Sec-Fetch-Dest": "empty"},
    ],
)
def test_other_origins_are_refused_even_at_the_devices_own_screen(simulated_lab, headers):
    simulated_lab.screen.post("/start-practice")
    for _, method, path in every_route(simulated_lab):
        assert ask(simulated_lab.screen, method, path, headers=headers).status_code == 403, path
    assert_untouched(simulated_lab)


def test_a_link_from_another_site_opens_a_page_but_its_form_does_not_post(lab):
    headers = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert lab.visitor().get("/", headers=headers).status_code == 200
    assert lab.screen.post("/abort", headers=headers).status_code == 403


@pytest.mark.parametrize("host", ["other.example", "localhost.other.example", "192.0.2.11:8080"])
def test_unknown_host_names_are_refused(simulated_lab, host):
    simulated_lab.screen.post("/start-practice")
    for _, method, path in every_route(simulated_lab):
        response = ask(simulated_lab.screen, method, path, headers={"Host": host})
        assert (response.status_code, "Unknown host" in response.text) == (400, True), path
    assert_untouched(simulated_lab)


@pytest.mark.parametrize("host", ["BombCal.local:8080", "192.0.2.10", "127.0.0.1:1", "[::1]:8080"])
def test_the_devices_own_names_are_accepted(lab, host):
    headers = {"Host": host, "Origin": f"http://{host}"}
    assert lab.screen.post("/api/v1/abort", headers=headers).status_code == 200


def test_the_devices_name_is_accepted_under_local_suffixes_and_no_others(lab):
    def accepted(*hosts):
        answers = {host: lab.screen.post("/abort", headers={"Host": host}) for host in hosts}
        return {host for host, answer in answers.items() if answer.status_code == 303}

    local = (
        "bombcal.lan", "bombcal.home.arpa.", "BombCal.fritz.box:8080", "bombcal.internal",
        "bombcal.localdomain", "bombcal-2.local", "bombcal-13.local",
    )  # fmt: skip
    others = (
        "bombcal.example", "bombcal.box", "bombcal.lan.other.example", "bombcal.other.lan",
        "other.lan", "bombcal-x.local", "mybombcal.local", "192.lan", "bombcal.arpa",
    )  # fmt: skip
    assert accepted(*local, *others) == set(local)
    lab.device.host_names = lambda: ["bench-2.local", "lab.example"]
    assert accepted("bench-3.local", "lab.lan", "bombcal.lan") == {"bench-3.local"}


def test_a_relayed_request_is_not_the_devices_own_screen(lab):
    assert lab.screen.post("/abort", headers={"X-Forwarded-For": "192.0.2.77"}).status_code == 401
    assert lab.visitor().post("/abort", headers={"X-Forwarded-For": "127.0.0.1"}).status_code == 401


def test_every_answer_carries_the_content_security_policy(busy_lab):
    for _, method, path in every_route(busy_lab):
        policy = ask(busy_lab.visitor(), method, path).headers["Content-Security-Policy"]
        assert policy.startswith("default-src 'none'") and "unsafe" not in policy, path


def test_every_route_limits_the_size_of_a_request(busy_lab):
    for endpoint, method, path in every_route(busy_lab):
        larger = {"imports.upload": 2**31, "backup.restore": 2**31, "lab_day.work_out": 270_000}
        size = larger.get(endpoint, 70_000)
        claim = {"CONTENT_LENGTH": str(size)}
        assert ask(busy_lab.screen, method, path, environ_overrides=claim).status_code == 413, path


def test_real_hardware_has_no_stand_in_route(lab):
    assert not [rule for rule in lab.app.url_map.iter_rules() if "stand" in rule.endpoint]
    assert lab.screen.post("/api/v1/stand-ins", json={"key_armed": True}).status_code == 404
    assert "stand-ins" not in lab.screen.get("/").text


def test_there_is_no_default_password(lab):
    for password in ("", "admin"):
        response = lab.visitor().post("/login", data={"name": "admin", "password": password})
        assert response.status_code == 401


def test_a_script_logs_in_for_a_token(lab):
    lab.store.operators.set_password("Ada", PASSWORD)
    token = lab.visitor().post("/api/v1/login", json={"name": "Ada", "password": PASSWORD}).json
    for given, status in ((token["token"], 200), ("guess", 401), ("", 401)):
        headers = {"Authorization": f"Bearer {given}"}
        assert lab.visitor().post("/api/v1/abort", headers=headers).status_code == status


def test_guessing_is_slowed_down_for_the_guesser_only(lab):
    lab.store.operators.set_password("Ada", PASSWORD)

    def attempt(address, password):
        return lab.visitor(address).post("/login", data={"name": "Ada", "password": password})

    assert [attempt("192.0.2.1", "wrong").status_code for _ in range(5)] == [401] * 5
    locked = attempt("192.0.2.1", PASSWORD)
    assert locked.status_code == 429 and int(locked.headers["Retry-After"]) > 0
    assert attempt("192.0.2.2", PASSWORD).status_code == 303


def test_many_addresses_cannot_outrun_the_limit_or_lock_the_screen():
    logins = Logins()
    waits_s = [logins.begin_try(f"192.0.2.{n}", 0.0, own_screen=False) for n in range(51)]
    assert waits_s == [0] * 50 + [300]
    assert logins.begin_try("127.0.0.1", 1.0, own_screen=True) == 0
    assert logins.begin_try("192.0.2.1", 300.0, own_screen=False) == 0


def test_a_log_in_lasts_a_working_day():
    logins = Logins()
    token = logins.admit("Ada", "192.0.2.1", 0.0)
    assert [logins.operator(token, hours * 3600) for hours in (7.9, 8.1)] == ["Ada", None]


@pytest.mark.parametrize(
    ("path", "form"),
    [
        ("/settings/operators", {"name": "Ada", "password": "new secret", "again": "new secret"}),
        ("/settings/operators/remove", {"name": "Ada"}),
    ],
)
def test_a_new_password_or_a_removal_ends_the_log_in(lab, path, form):
    client = lab.logged_in()
    assert lab.screen.post(path, data=form).status_code == 303
    assert client.post("/abort").status_code == 401


def test_logging_out_ends_a_copy_of_the_cookie_too(lab):
    client, copy = lab.logged_in(), lab.visitor()
    copy.set_cookie("bombcal", client.get_cookie("bombcal").value)
    assert copy.post("/abort").status_code == 303
    client.post("/logout")
    assert copy.post("/abort").status_code == 401


@pytest.mark.parametrize("target", ["//other.example", "http://other.example", "/\\other.example"])
def test_a_form_never_sends_the_browser_to_another_site(lab, target):
    assert lab.screen.post("/abort", data={"next": target}).location == "/"


def test_abort_works_and_stays_on_screen_while_the_database_fails(lab):
    lab.add_bomb()
    remote = lab.logged_in()
    order = {"sample": {"mass_g": 1, "expected_j_per_g": 26_000, "oxygen_mpa": 3}}
    assert lab.screen.post("/api/v1/runs", json=order).status_code == 201
    lab.store.close()
    assert ">Abort<" in lab.screen.get("/").text
    assert ">Abort<" in lab.screen.get("/live?watch=run").json["regions"]["abort"]
    broken = lab.screen.get("/history")
    assert broken.status_code == 503 and ">Abort<" in broken.text
    assert lab.visitor().get("/").status_code == 401
    for client in (lab.screen, remote):
        assert client.post("/api/v1/abort").status_code == 200
    assert lab.instrument.commands[1:] == [Abort(), Abort()]


def test_a_stalled_disk_cannot_take_the_last_thread_from_abort(lab, mocker):
    others = lab.app.config["SERVER_THREADS"] - 1
    stuck, freed = threading.Semaphore(0), threading.Event()

    def stall():
        stuck.release()
        freed.wait(60)
        raise sqlite3.OperationalError("disk I/O error")

    mocker.patch.object(lab.store, "preferences", stall)
    lab.show(state=State.FORE_PERIOD)
    with ThreadPoolExecutor(others) as threads:
        for _ in range(others):
            threads.submit(lab.visitor().get, "/api/v1/status")
        try:
            assert all(stuck.acquire(timeout=30) for _ in range(others))
            assert lab.visitor().get("/live", headers=JSON).status_code == 503
            assert lab.screen.post("/api/v1/abort").status_code == 200
        finally:
            freed.set()
    mocker.stopall()
    assert lab.visitor().get("/live").status_code == 200
