import os
import shutil
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def site(root, browser):
    """The address of the book, which is built first if it is older than its sources."""
    html = root / "_build" / "html"
    patterns = ["_*.yml", "_ext/**/*.py", "_static/*", "chapters/*.md", "chapters/*.bib"]
    patterns += ["tools/student*.py", "tools/student/*.py", "lib/**/*.py", "data/**/*.csv"]
    newest = max(path.stat().st_mtime for pattern in patterns for path in root.glob(pattern))
    if not (html / "index.html").exists() or (html / "searchindex.js").stat().st_mtime < newest:
        tool = shutil.which("jupyter-book", path=os.path.dirname(sys.executable))
        subprocess.run([tool, "build", root, "--all", "-W", "-n", "--keep-going"], check=True)
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=html))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}"
    server.shutdown()
    server.server_close()
