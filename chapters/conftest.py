"""Progress reports depend on the machine, so nbval runs without them."""

import os

os.environ["BASSBOOK_PROGRESS"] = "0"
