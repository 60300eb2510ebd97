"""The server and the command, without a browser."""

import asyncio
import http.client
import json
import re
import signal
import socket
import subprocess
import sys
from urllib.parse import urlsplit

import aiohttp
import pytest

from acsf_ctrl.cockpit.server import listen
from tests.cockpit.rig import Bench, lit, ready_to_park, simulation, until
from tests.shared_data import ROOT

UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}


@pytest.fixture(scope="module")
def served():
    bench = Bench(simulation())
    with bench.served() as url:
        yield bench, url


def get(url, path, headers=None):
    connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=60)
    connection.request("GET", path, headers=headers or {})
    response = connection.getresponse()
    body = response.read().decode()
    connection.close()
    return response, body


def talk(url, conversation):
    async def run():
        async with aiohttp.ClientSession() as client, client.ws_connect(f"{url}socket") as page:
            await page.receive_json(timeout=60)
            return await conversation(page)

    return asyncio.run(run())


async def next_picture(page):
    await page.send_json("next")
    return await page.receive_json(timeout=60)


def test_it_listens_on_loopback_only():
    with listen(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


@pytest.mark.parametrize("path", ["/", "/static/main.js", "/socket"])
@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("Host", "other.example:{port}"),
        ("Host", "127.0.0.1.other.example:{port}"),
        ("Host", "127.0.0.1"),
        ("Origin", "http://other.example:{port}"),
        ("Origin", "http://127.0.0.1:1"),
        ("Origin", "null"),
    ],
)
def test_a_foreign_host_or_origin_is_refused(served, path, header, value):
    _, url = served
    port, upgrade = urlsplit(url).port, UPGRADE if path == "/socket" else {}
    assert get(url, path, upgrade | {header: value.format(port=port)})[0].status == 403
    own = {"Host": f"localhost:{port}", "Origin": f"http://localhost:{port}"}
    assert get(url, path, upgrade | own)[0].status == (101 if upgrade else 200)


def test_the_page_is_self_contained(served):
    _, url = served
    response, page = get(url, "/")
    policy = response.headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'")
    assert "unsafe" not in policy
    links = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert {get(url, link)[0].status for link in links} == {200}
    assert get(url, "/static/..%2Fserver.py")[0].status == 404


@pytest.mark.parametrize(
    "text",
    [
        "{",
        "null",
        '["speed", 1]',
        '[["kmh"], 1]',
        '["kmh", NaN]',
        '["kmh", 201]',
        '["kmh", "80"]',
        '["kmh", true]',
        '["rate", 1000]',
        '["hands", 0]',
        '["message0", "flood"]',
        '["kmh", 50, 50]',
        pytest.param('["kmh", 50' + " " * 500 + "]", id="long"),
    ],
)
def test_a_bad_command_closes_the_socket_and_changes_nothing(served, text):
    bench, url = served
    before = bench.picture["settings"]

    async def conversation(page):
        await page.send_str(text)
        return await page.receive(timeout=60)

    assert talk(url, conversation).type == aiohttp.WSMsgType.CLOSE
    assert bench.run(0)["settings"] == before


def test_a_page_that_does_not_read_delays_nothing_and_then_gets_the_latest(served):
    bench, url = served

    async def conversation(page):
        first = await next_picture(page)
        bench.run(30)
        return (await next_picture(page))["tick"] - first["tick"]

    assert talk(url, conversation) == 3000


def test_commands_cannot_pile_up():
    bench = Bench(simulation())
    for kmh in [50] * 1000 + [60]:
        bench.session.command("test", "kmh", kmh)
    assert bench.run(0)["settings"]["kmh"] == 50


def test_a_page_without_a_heartbeat_lets_go_and_a_late_one_is_no_press():
    bench = ready_to_park()

    async def conversation(page):
        await page.send_json(["remote_hold", True])
        until(lambda: bench.picture["settings"]["remote_hold"])
        for _ in range(4):
            await page.send_json("beat")
            await next_picture(page)
            assert "parking" in lit(bench.run(0.25))
        assert "parking" not in lit(bench.run(0.5))
        assert bench.picture["headline"]["detail"] == "the remote's button was released"
        bench.run(2)
        await page.send_json("beat")
        await next_picture(page)
        assert "parking" not in lit(bench.run(0.25))

    with bench.served() as url:
        talk(url, conversation)


def test_the_command_prints_its_address_and_ends_on_ctrl_c():
    command = [sys.executable, "-m", "acsf_ctrl", "cockpit", "--port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=ROOT, **pipes) as process:

        async def conversation(page):
            await page.send_str(json.dumps(["rate", 20]))
            while (picture := await next_picture(page))["tick"] < 200:
                pass
            process.send_signal(signal.SIGINT)
            process.wait(60)
            return picture

        try:
            url = process.stdout.readline().strip()
            assert re.fullmatch(r"http://127\.0\.0\.1:\d+/", url)
            assert lit(talk(url, conversation)) == {"active"}
        finally:
            process.kill()
        assert process.returncode == 0
        assert all(line.startswith("acsf: ") for line in process.stderr)


def test_a_port_in_use_is_one_line(acsf):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port}: Address already in use" in acsf("cockpit", "--port", port).refusal()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--interface", "virtual"], "go together"),
        (["x.log", "--interface", "virtual", "--channel", "x"], "not both"),
        (["absent.log"], "absent.log"),
        (["--map", ROOT / "dbc" / "openlka.toml"], "give a recording"),
    ],
)
def test_bad_usage_is_one_line(acsf, arguments, cause):
    assert cause in acsf("cockpit", "--port", 0, *arguments).refusal()
