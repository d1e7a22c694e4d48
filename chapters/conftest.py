"""Progress reports depend on the machine's speed, so nbval runs the chapters without them."""

import os

os.environ["BASSBOOK_PROGRESS"] = "0"
