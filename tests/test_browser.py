"""JupyterLab in Chromium, opened as a newcomer opens it and used as a reader uses it."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
import urllib.request

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright

from twlib import twall, workbook
from twlib.resources import DATA

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("TWLIB_REQUIRE_BROWSER"), reason="There is no Chromium on the PATH."
)
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false"},
}
QUIET = "background-networking component-update sync quic gpu"
ERRORS = '[data-mime-type="application/vnd.jupyter.stderr"], [data-mime-type="application/vnd.jupyter.error"]'
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("my workbook")
    workbook.copy(made)
    return made


@pytest.fixture(scope="module")
def address(folder, tmp_path_factory):
    home, token = tmp_path_factory.mktemp("jupyter"), secrets.token_hex()
    for name, values in SETTINGS.items():
        path = home / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    options = f"""--no-browser --ip=127.0.0.1 --port={port} --ServerApp.port_retries=0 --IdentityProvider.token={token}
        --LabApp.expose_app_in_browser=True --LabApp.news_url=None --LabApp.extension_manager=readonly
        --LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"""
    code = "import pathlib, sys, twlib.workbook as w; w.launch(pathlib.Path(sys.argv[1]), sys.argv[2:])"
    places = ("JUPYTERLAB_SETTINGS_DIR", "JUPYTERLAB_WORKSPACES_DIR", "JUPYTER_RUNTIME_DIR")
    environment = os.environ | dict.fromkeys(places, str(home))
    with subprocess.Popen([sys.executable, "-c", code, folder, *options.split()], env=environment) as server:
        try:
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            for _ in range(240):
                try:
                    direct.open(f"http://127.0.0.1:{port}/api/status?token={token}").close()
                    break
                except OSError:
                    assert server.poll() is None, "JupyterLab stopped."
                    time.sleep(0.5)
            yield f"http://127.0.0.1:{port}{{}}?token={token}&reset".format
        finally:
            server.terminate()


@pytest.fixture
def run(address):
    """Opens a chapter, checks how it looks before it is run, and runs it. Afterwards there must be no error."""
    assert CHROMIUM, "The browser test is required, and there is no Chromium on the PATH."
    with sync_playwright() as playwright:
        flags = [f"--disable-{name}" for name in QUIET.split()]
        page = playwright.chromium.launch(executable_path=CHROMIUM, args=flags).new_page()
        page.set_viewport_size({"width": 1400, "height": 1400})
        page.set_default_timeout(120_000)

        def opened(name):
            page.goto(address(f"/lab/workspaces/{name}/tree/{name}.ipynb"))
            page.wait_for_function(
                "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"
            )
            expect(page.locator(".jp-OutputArea-output img").nth(1)).to_be_attached()
            expect(page.get_by_text("model not found")).to_have_count(0)
            page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
            return page

        yield opened
        expect(page.locator(ERRORS)).to_have_count(0)
        page.evaluate("window.jupyterapp.shell.currentWidget.sessionContext.shutdown()")


def move(page, label, key):
    """Press a key on a slider, and see both the number and the figure change."""
    slider = page.locator(".widget-slider", has_text=label)
    cell = page.locator(".jp-CodeCell", has=slider)
    words, picture = (
        cell.locator(".widget-html-content", has_text="β = ").first,
        cell.locator("img.widget-image").first,
    )
    expect(words).to_contain_text("PUP")
    before = words.text_content(), picture.get_attribute("src")
    slider.locator(".noUi-handle").press(key)
    expect(words).not_to_have_text(before[0])
    expect(picture).not_to_have_attribute("src", before[1])
    return words


def choose(page, label, path):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name=label).click()
    chooser.value.set_files(path)


def test_start_here(run):
    page = run("00-start-here")
    move(page, "Base width", "ArrowRight")
    words = move(page, "COV level", "ArrowRight")
    expected = twall.Analysis(twall.example().replace(base_width=25.5), "dewatered", 0.1).system(seed=1)
    expect(words).to_contain_text(str(expected))


def test_system(run):
    page = run("14-system")
    move(page, "Base width", "ArrowLeft")
    expect(move(page, "COV level", "End")).to_contain_text("Governing: sliding")


def test_your_own_wall(run, folder, tmp_path):
    page = run("16-your-own-wall")
    # A file too large for Jupyter's server to pass on is refused, and the button still takes the next.
    (tmp_path / "large.toml").write_bytes(b"#" * 12_000_000)
    choose(page, "Open a wall file", tmp_path / "large.toml")
    refusal = page.get_by_text("large.toml is too large: the limit on an input file is 5 MB.")
    expect(refusal).to_be_visible()
    choose(page, "Open a wall file", DATA / "walls" / "flood.toml")
    expect(page.get_by_text("Loaded flood.toml.")).to_be_visible()
    expect(refusal).to_have_count(0)
    move(page, "Base width", "ArrowRight")
    move(page, "COV level", "End")
    page.get_by_role("button", name="Save the wall").click()
    expect(page.locator(".widget-html-content", has_text="Saved")).to_contain_text("my-wall.toml")
    assert twall.load(folder / "my-wall.toml") == twall.example("flood").replace(base_width=16.25)
    page.locator(".jp-CodeCell", has=page.locator(".widget-slider")).screenshot(path=folder / "form.png")


DRAG = """
import time
import matplotlib.pyplot as plt
from twlib import display

for _ in range(2):
    plt.plot([0, 1])
    plt.show()
display.widgets.FOLLOWS_WITHIN, drawn = 60, []  # However busy the machine is.

def view(x):
    drawn.append(x)
    time.sleep(0.3)
    return f"At {x} after {len(drawn)} frames."

display.explore(view, x=display.slider("Drag me", 0, 0, 100, 1))
"""


def test_a_quick_slider_follows_the_drag_and_drops_stale_frames(run, folder):
    notebook = nbformat.read(folder / "00-start-here.ipynb", as_version=4)
    figure = next(
        x for cell in notebook.cells for x in cell.get("outputs", []) if "image/png" in x.get("data", {})
    )
    notebook.cells = [nbformat.v4.new_code_cell(DRAG, outputs=[figure, figure])]
    nbformat.write(notebook, folder / "drag.ipynb")
    page = run("drag")
    page.locator(".noUi-handle").hover()
    track, words = page.locator(".noUi-base").bounding_box(), page.locator(".widget-html-content")
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"] + 20, track["y"], steps=100)
    expect(words).to_contain_text("At 100 after")  # The mouse is still down.
    assert int(words.text_content().split()[3]) < 50
    page.mouse.up()
