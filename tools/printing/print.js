// Make the bound book ready for paper. The window is as wide as a page's text.

// Draw an explorer at its opening position, and say what that is.
async function drawStill(box) {
  const spec = JSON.parse(box.querySelector("script").textContent);
  const sliders = spec.params.filter(({ bind }) => bind);
  const setting = sliders.map(({ bind, value }) => `${bind.name}: ${value}`).join("; ");
  spec.params = spec.params.map(({ bind, ...fixed }) => fixed);
  const size = { width: 520, autosize: { type: "fit-x", contains: "padding" } };
  const chart = box.appendChild(document.createElement("div"));
  await vegaEmbed(chart, { ...spec, ...size }, { actions: false, renderer: "svg" });
  const note = box.appendChild(document.createElement("p"));
  note.textContent = `A still of the explorer. ${setting}.`;
}

// Paper cannot scroll, so shrink what is too wide for it.
function shrink(element, width, room) {
  if (width > room) element.style.zoom = (0.99 * room) / width;
}

function innerWidthOf(element) {
  const { paddingLeft, paddingRight } = getComputedStyle(element);
  return element.clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight);
}

async function prepare() {
  await MathJax.startup.promise;
  for (const box of document.querySelectorAll(".slider-chart")) await drawStill(box);
  await document.fonts.ready;
  const sizes = [];
  for (const table of document.querySelectorAll("table"))
    sizes.push([table, table.offsetWidth, innerWidthOf(table.parentElement)]);
  for (const math of document.querySelectorAll("div.math mjx-math"))
    sizes.push([math, math.offsetWidth, innerWidthOf(math.closest("div.math"))]);
  sizes.forEach((size) => shrink(...size));
  [...document.querySelectorAll("table, .book-table, pre, .admonition")]
    .filter((block) => block.offsetHeight < 330) // a third of a page is kept in one piece
    .forEach((block) => block.classList.add("short"));
  return problems();
}

// What would spoil the book: links to nowhere, bad maths, lost images, and anything in the margin.
function problems() {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const edge = document.body.getBoundingClientRect().right + 2;
  return [
    ...all("a[href^='#']").filter((a) => !document.getElementById(a.getAttribute("href").slice(1))),
    ...all("mjx-merror, .math:not(:has(mjx-container))"),
    ...all("img").filter((image) => !image.naturalWidth),
    ...all("table, pre span, code, img, mjx-math, .slider-chart svg").filter(
      (element) => element.getBoundingClientRect().right > edge,
    ),
  ].map((element) => element.outerHTML.slice(0, 120));
}

function numberPages(pages) {
  for (const link of document.querySelectorAll("a[data-page]"))
    link.dataset.page = pages[link.getAttribute("href").slice(1)];
}
