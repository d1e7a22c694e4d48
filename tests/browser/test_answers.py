"""The answer boxes, used as a reader would."""

import json
import re
from dataclasses import asdict
from pathlib import Path

import pytest
from playwright.sync_api import expect

from bassbook.exercises import Key, answer_key

CHAPTERS = Path(__file__).resolve().parents[2] / "chapters"
OFFERS = {
    path.stem: names
    for path in sorted(CHAPTERS.glob("*.md"))
    if "{exercise}" in (text := path.read_text("utf-8"))
    and (names := re.findall(r'`check\("([\w-]+)",\s+\.\.\.\)`', text))
}
SUBMIT = """(box, answers) => answers.map(answer => {
    box.querySelector("input").value = answer;
    box.requestSubmit();
    return box.querySelector("[role=status]").textContent;
})"""


@pytest.mark.parametrize("chapter", OFFERS)
def test_every_box_agrees_with_check(open_page, site, chapter):
    page = open_page(f"{site}/chapters/{chapter}.html")
    expect(page.locator(".answer-box:visible")).to_have_count(len(OFFERS[chapter]))
    for name in OFFERS[chapter]:
        key = answer_key(name)
        factors = (1, 0.996, 1.004, 0.994, 1.006, 0.96, 1.04, 1.06, 3, 0)
        answers = [value * factor for value, _ in key.known for factor in factors]
        said = page.locator(f"[data-exercise={name}]").evaluate(SUBMIT, list(map(repr, answers)))
        assert [text.split(" ", 1)[1] for text in said] == list(map(key.verdict, answers))
        assert said[0].endswith(" is correct.")


def test_by_keyboard_alone(open_page, site):
    page = open_page(f"{site}/chapters/standard-bass.html")
    box = page.locator("[data-exercise=third-year]")
    field, status = box.get_by_label("Your answer"), box.get_by_role("status")
    field.focus()
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Tab")
    page.keyboard.type("-52.7\n")
    expect(status).to_have_text("−52.7 is not right. The size is right. Look again at the sign.")
    for key in ("Home", "Delete"):
        page.keyboard.press(key)
    expect(status).to_be_empty()  # a verdict on the old number would mislead
    page.keyboard.press("Tab")
    expect(box.get_by_role("button", name="Check")).to_be_focused()
    page.keyboard.press("Space")
    expect(status).to_have_text("52.7 is correct.")
    assert page.problems == [] and "?" not in page.url


def test_numbers_as_people_write_them(open_page, site):
    box = open_page(f"{site}/chapters/standard-bass.html").locator(".answer-box").first

    def say(right, typed):
        key = json.dumps(asdict(Key(((right, "is correct."),))))
        box.evaluate("(box, key) => box.dataset.key = key", key)
        return box.evaluate(SUBMIT, typed)

    accepted = {
        1234.0: ["1,234", "1 234", "1’234", " +1234 ", "1,234.0", "1.234,0", "1.234E3"],
        1234567.0: ["1,234,567", "1.234.567", "1\u202f234\u202f567"],
        0.5: ["0,5", ".5", "0,500", "50%"],
        0.12: ["12%", "12,0 %"],
        12.0: ["12%", "12."],
        1.5: ["150%", "1,5"],
        -3.0: ["−3", "–3", "- 3"],
    }
    for right, forms in accepted.items():
        assert all(text.endswith(" is correct.") for text in say(right, forms)), right
    assert "not right" in say(0.12, ["0.12%"])[0]
    assert re.fullmatch("1234 is not right.*decimal comma, use a point.", say(1.234, ["1,234"])[0])
    refused = ["", "abc", "1,2,3", "1 2", "12 t", "0x10", "1e999", ".", "--3", "<b>1</b>"]
    assert all(text.startswith("Type one number") for text in say(1.0, refused))
