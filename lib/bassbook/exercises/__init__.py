"""Self-checks for the numeric exercises."""

import importlib
import math
import pkgutil
import textwrap

from ..core.summary import readable
from ..errors import check_choice, check_number, quiet

__all__ = ["check"]

# Each returns the right answer, and the answers that the usual mistakes lead to, by hint.
EXERCISES = {
    name: answer
    for module in pkgutil.iter_modules(__path__)
    for name, answer in getattr(
        importlib.import_module(f".{module.name}", __name__), "EXERCISES", {}
    ).items()
}
_TOLERANCE = 0.005


def check(name: str, answer: float) -> None:
    """Print whether `answer` to the exercise `name` is right to 0.5%, with a hint if it is not."""
    check_choice("exercise", name, EXERCISES)
    answer = check_number("The answer", answer)
    with quiet():
        right, slips = EXERCISES[name]()
    if 0 < abs(right) < 1:
        slips["That is a percentage. Give it as a fraction."] = 100 * right
    slips["The size is right. Look again at the sign."] = -right
    known = {"is correct.": right} | {f"is not right. {hint}": x for hint, x in slips.items()}
    nearest = min(known, key=lambda verdict: abs(answer - known[verdict]))
    if math.isclose(answer, known[nearest], rel_tol=_TOLERANCE):
        verdict = nearest
    elif math.isclose(answer, right, rel_tol=10 * _TOLERANCE):
        verdict = "is close. Keep at least three significant digits at every step."
    else:
        verdict = "is not right. Check the units, and which period is counted first."
    print(textwrap.fill(f"{readable(answer)} {verdict}", 72))
