// Mark the exercises' answer boxes. Each carries its key from `bassbook.exercises.answer_key`.
(() => {
  const isClose = (a, b, tolerance) =>
    Math.abs(a - b) <= tolerance * Math.max(Math.abs(a), Math.abs(b));
  const show = (x) => x.toLocaleString("en-GB", {
    maximumSignificantDigits: 10, useGrouping: Math.abs(x) >= 1e4,
  }).replace("-", "−");

  // The same steps as `Key.verdict`.
  function verdict(key, answer) {
    const distance = (pair) => Math.abs(answer - pair[0]);
    const [nearest, text] = key.known.reduce((a, b) => (distance(b) < distance(a) ? b : a));
    if (isClose(answer, nearest, key.tolerance)) return text;
    return isClose(answer, key.known[0][0], key.near) ? key.close : key.wrong;
  }

  // A comma that could separate thousands does so, as in the book. Any other is a decimal comma.
  function plainDigits(text) {
    if (/^[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/.test(text)) return text.replaceAll(",", "");
    if (/^[1-9]\d{0,2}(\.\d{3})+,\d+$|^[1-9]\d{0,2}(\.\d{3}){2,}$/.test(text))
      return text.replaceAll(".", "").replace(",", ".");
    return text.replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, "").replace(",", ".");
  }

  // The number that was typed, or NaN.
  function read(typed, right) {
    const text = typed.trim().replace(/[−–]/g, "-");
    const [, sign, digits, power, percent] =
      text.match(/^([+-]?)\s*([\d.,][\d.,\s'’]*?)(e[+-]?\d+)?\s*(%?)$/i) ?? [];
    const value = digits ? Number(sign + plainDigits(digits) + (power ?? "")) : NaN;
    // Shares are asked for as fractions, so 12% is 0.12, unless the answer is itself in percent.
    const inPercent = Math.abs(right) >= 1 && Math.abs(value) < 10 * Math.abs(right);
    return percent && !inPercent ? value / 100 : value;
  }

  function mark(key, typed) {
    const [right, correct] = key.known[0];
    const answer = read(typed, right);
    if (!Number.isFinite(answer))
      return ["unread", "Type one number, such as 1,234.5 or 0.25, with no unit."];
    const text = verdict(key, answer);
    if (text === correct) return ["right", `${show(answer)} ${text}`];
    const twoReadings = /^\D*[1-9]\d{0,2},\d{3}\D*$/.test(typed);
    const aside = twoReadings ? " If your comma was a decimal comma, use a point." : "";
    return ["wrong", `${show(answer)} ${text}${aside}`];
  }

  document.addEventListener("DOMContentLoaded", () => {
    for (const box of document.querySelectorAll(".answer-box")) {
      const [input, status] = box.querySelectorAll("input, [role=status]");
      const say = (state, text) => ([box.dataset.state, status.textContent] = [state, text]);
      box.addEventListener("submit", (event) => {
        event.preventDefault();
        say(...mark(JSON.parse(box.dataset.key), input.value));
      });
      input.addEventListener("input", () => say("", ""));
      box.hidden = false;
    }
  });
})();
