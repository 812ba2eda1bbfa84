"""The recipe in docs/hub.md, on a real JupyterHub. `.ci/hub` makes an environment for this."""

import re
import time
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from importlib.util import find_spec

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser import find_chromium, open_page
from tests.hub import running_hub

pytestmark = pytest.mark.skipif(not find_spec("jupyterhub"), reason="no JupyterHub: run .ci/hub")


def log_in(page, student, password):
    page.get_by_label("Username").fill(student)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()


def run_first_lesson(page):
    expect(page.locator(".lm-DockPanel .lm-TabBar-tab.jp-mod-current")).to_contain_text("00_start")
    expect(page.locator("#jp-main-statusbar")).to_contain_text("| Idle")
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu [data-command='runmenu:run-all']").click()
    expect(page.locator(".jp-CodeCell .jp-InputPrompt").last).to_have_text(re.compile(r"\[\d+\]"))
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)


def play(explorer):
    expect(explorer).to_contain_text("Week 150.")
    before = explorer.locator("img").screenshot()
    button = explorer.locator(".widget-play button").first
    button.click()
    expect(explorer).to_contain_text(re.compile(r"Week (1[6-9]|[2-9]\d)\d\."))
    button.click()
    assert explorer.locator("img").screenshot() != before


def listening(processes):
    sockets = [each for process in processes for each in process.net_connections()]
    return {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN}


def answers_while_many_wait(hub):
    """Whether the hub answers while 20 requests wait on a server that is held still."""
    [server] = [each for each in hub.process.children() if "JUPYTERHUB_USER" in each.environ()]
    with ExitStack() as stack:
        server.suspend()
        stack.callback(server.resume)
        for _ in range(20):
            connection = HTTPConnection(hub.address.removeprefix("http://"))
            stack.enter_context(closing(connection)).request("GET", "/user/s001/api")
        return "version" in hub.ask("GET", "/hub/api/", seconds=15)


def test_a_student_plays_an_explorer_keeps_their_work_and_can_be_removed(tmp_path):
    chromium, folder = find_chromium(), tmp_path / "home" / "s001" / "mcmc-course"
    with running_hub(tmp_path, ["s001"]) as hub:
        with open_page(chromium, hub.address, height=3000) as page:
            log_in(page, "s002", hub.password)  # who is not in students.txt
            expect(page.locator("body")).to_contain_text("Invalid username or password")
            log_in(page, "s001", hub.password)
            run_first_lesson(page)
            play(page.locator(".coursekit-explorer"))
            page.screenshot(path=tmp_path / "hub.png")
            with page.expect_response(
                lambda reply: reply.request.method == "PUT" and "/api/contents/" in reply.url
            ):
                page.locator(".jp-NotebookPanel [data-command='docmanager:save']").first.click()

        processes = [hub.process, *hub.process.children(recursive=True)]
        assert listening(processes) == {"127.0.0.1"}
        [kernel] = [each for each in processes if "ipykernel_launcher" in each.cmdline()]
        assert kernel.environ()["OMP_NUM_THREADS"] == "1"
        assert answers_while_many_wait(hub)

        work = (folder / "00_start_here.ipynb").read_bytes()
        assert b"image/png" in work
        (folder / "01_bayes_rule.ipynb").unlink()
        deadline = time.monotonic() + 120
        hub.stop_server("s001", deadline)
        hub.start_server("s001", deadline)
        assert (folder / "00_start_here.ipynb").read_bytes() == work
        assert (folder / "01_bayes_rule.ipynb").is_file()

    with running_hub(tmp_path, ["s002"]) as hub, open_page(chromium, hub.address) as page:
        assert hub.ask("GET", "/hub/api/users/s001")["name"] == "s001"  # still in its database
        log_in(page, "s001", hub.password)
        expect(page.locator("body")).to_contain_text("Invalid username or password")
        log_in(page, "s002", hub.password)
        expect(page).to_have_url(re.compile("/s002"))
    assert (folder / "00_start_here.ipynb").read_bytes() == work
