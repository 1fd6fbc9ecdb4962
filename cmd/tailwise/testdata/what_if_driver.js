// Moves each slider of a report as tailwise's own what_if does, and leaves what the page then shows in the title.
(async () => {
  const readings = [];
  for (const panel of document.querySelectorAll(".what-if")) {
    const { figures } = JSON.parse(panel.querySelector("script").textContent);
    const read = async (input, change) => {
      while (panel.getAttribute("aria-busy") !== "false") await new Promise(done => setTimeout(done, 1));
      const cells = panel.querySelectorAll("td.changed");
      readings.push({
        stage: panel.dataset.stage, output: panel.dataset.output, input, change, warnings: panel.querySelector("ul").textContent,
        figures: figures.map((figure, k) => ({ ...figure, value: +cells[k].dataset.value })),
      });
    };
    for (const set of panel.querySelectorAll("fieldset")) {
      const [centre, spread] = set.querySelectorAll("input");
      const moves = [["tighter", spread, 0.5], ["lower", centre, -0.5], ["higher", centre, 0.5], ["far", centre, 2]];
      for (const [change, slider, value] of moves) {
        panel.querySelector("button").click();
        slider.value = value;
        slider.dispatchEvent(new Event("input", { bubbles: true }));
        await read(set.dataset.name, change);
      }
    }
    panel.querySelector("button").click();
    await read("", "");
  }
  document.title = JSON.stringify(readings);
})();
