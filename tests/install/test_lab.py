"""Replay repo2docker's install steps, then use the chapters in a real JupyterLab."""

import re
import secrets
import socket
import subprocess
import time
from pathlib import Path
from urllib.request import urlopen

import pandas as pd
import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.fresh_environment
NOTEBOOKS = sorted(
    p.stem for p in (Path(__file__).resolve().parents[2] / "chapters").glob("*.ipynb")
)
PANEL = "jupyterapp.shell.currentWidget"


@pytest.fixture(scope="module")
def lab(browser, new_environment, clone, tmp_path_factory):
    environment = new_environment()
    environment.run("pip", "install", "-r", "binder/requirements.txt", cwd=clone)
    environment.run("./binder/postBuild", cwd=clone)

    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token, home = secrets.token_hex(), tmp_path_factory.mktemp("home")
    command = [
        "jupyter", "lab", "--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}",
        f"--IdentityProvider.token={token}", "--LabApp.expose_app_in_browser=True",
        "--LabApp.news_url=None", "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]  # fmt: skip
    with (home / "lab.log").open("w") as log:
        variables = environment.variables | {"HOME": str(home)}
        server = subprocess.Popen(command, cwd=clone, env=variables, stdout=log, stderr=log)
    try:
        for _ in range(120):
            try:
                urlopen(f"http://127.0.0.1:{port}/api").close()
                break
            except OSError:
                time.sleep(0.5)
        yield (
            lambda name: (
                f"http://127.0.0.1:{port}/lab/workspaces/{secrets.token_hex(4)}/tree/chapters/{name}.ipynb?token={token}"
            )
        )
    finally:
        server.terminate()
        server.wait(60)


def start(open_page, url):
    page = open_page(url)
    ready = f"window.jupyterapp && {PANEL}?.sessionContext?.session?.kernel?.status === 'idle'"
    page.wait_for_function(f"() => {ready}", timeout=120_000)
    return page


def run_all(page):
    """Run every cell, and return everything that they put out as text."""
    page.evaluate("async () => { await jupyterapp.commands.execute('notebook:run-all-cells') }")
    cells = [c for c in page.evaluate(f"{PANEL}.model.toJSON().cells") if c["cell_type"] == "code"]
    outputs = [output for cell in cells for output in cell["outputs"]]
    assert [output for output in outputs if output["output_type"] == "error"] == []
    assert all(cell["execution_count"] for cell in cells)
    return str([output.get("text") or output["data"].get("text/plain") for output in outputs])


def scroll_to(page, source):
    page.evaluate(
        f"""async source => {{
            const notebook = {PANEL}.content;
            const at = notebook.widgets.findIndex(x => x.model.sharedModel.source.includes(source));
            await notebook.scrollToItem(at, 'start');
        }}""",
        source,
    )


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_chapter_runs_and_each_slider_redraws(open_page, lab, name):
    page = start(open_page, lab(name))
    run_all(page)
    if name in ("intro", "ledger"):
        return
    scroll_to(page, ".widget()")
    image = page.locator("img.widget-image")
    expect(image).to_have_attribute("src", re.compile("blob:"), timeout=60_000)
    pixels = "async x => new Uint8Array(await (await fetch(x.src)).arrayBuffer()).join()"
    handles = page.locator(".noUi-handle").all()
    assert handles
    for handle in handles:
        address, before = image.get_attribute("src"), image.evaluate(pixels)
        handle.press("ArrowLeft")
        expect(image).not_to_have_attribute("src", address, timeout=60_000)
        assert image.evaluate(pixels) != before


def test_an_upload_is_forecast(open_page, lab, clone, tmp_path):
    mine = tmp_path / "mine.xlsx"
    pd.Series([5, 12, 25, 40, 46, 41, 33], range(2011, 2018), name="Units").to_excel(mine)
    page = start(open_page, lab("your-data"))
    run_all(page)
    scroll_to(page, "show.uploader()")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Upload sales").click()
    chooser.value.set_files(mine)
    expect(page.get_by_role("button", name="Upload sales (1)")).to_be_visible(timeout=60_000)
    assert "Read mine.xlsx: 2011 to 2017" in run_all(page)
    assert list(pd.read_csv(clone / "chapters" / "forecast.csv")["year"]) == [2018, 2019, 2020]


def test_an_edit_to_the_library_takes_effect(open_page, lab, clone):
    module = clone / "lib" / "bassbook" / "core" / "summary.py"
    module.write_text(module.read_text("utf-8").replace("MAPE {", "EDITED {"), "utf-8")
    page = start(open_page, lab("standard-bass"))
    page.evaluate(f"async () => {{ await {PANEL}.sessionContext.restartKernel() }}")
    assert "EDITED" in run_all(page)
