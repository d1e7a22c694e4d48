// Draw each slider chart from the specification that its notebook cell left on the page.
window.addEventListener("load", () => {
  for (const box of document.querySelectorAll(".slider-chart")) {
    const spec = JSON.parse(box.querySelector("script").textContent);
    const chart = box.appendChild(document.createElement("div"));
    vegaEmbed(chart, spec, { actions: false, renderer: "svg" }).catch((error) => {
      chart.textContent = `This chart could not be drawn: ${error.message}`;
    });
  }
});
