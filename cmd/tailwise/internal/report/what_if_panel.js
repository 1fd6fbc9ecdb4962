// Joins each what-if panel's sliders to its picture, its table and its warnings.

function chance(p) {
  if (p < rarest) return "below 1e-9";
  if (p > 1 - 1e-6) return "100%";
  if (p < 1e-4) return p.toExponential(1);
  return (100 * p).toFixed(Math.max(0, 1 - Math.floor(Math.log10(100 * Math.min(p, 1 - p))))) + "%";
}

// rounded writes a value to about a hundredth of its spread.
function rounded(v, spread) {
  const digits = 3 + Math.floor(Math.log10(Math.abs(v))) - Math.floor(Math.log10(spread));
  if (!(digits >= 1)) return "0";
  const short = Number(v.toPrecision(Math.min(digits, 15)));
  return (Math.abs(short) >= 1e6 && digits < 7 || Math.abs(short) < 1e-4 ? short.toExponential() : String(short)).replace(/^-/, "−");
}

// anchored carries the change that the page finds over to tailwise's own figure, which rests on more points.
function anchored({ kind, value }, before, after) {
  if (kind === "sd") return before ? after * value / before : after;
  if (kind !== "probability") return value + (after - before);
  if (before === after) return value;
  const odds = p => p / (1 - p), factor = odds(value) / odds(before);
  return factor > 0.5 && factor < 2 ? 1 / (1 + 1 / (odds(after) * factor)) : after;
}

class Panel {
  constructor(root) {
    this.root = root;
    this.data = JSON.parse(this.find("script").textContent);
    this.simulator = new Simulator(this.data.model);
    this.cells = [...root.querySelectorAll("td.changed")];
    this.controls = [...root.querySelectorAll("fieldset")].map(set =>
      ({ input: +set.dataset.input, name: set.dataset.name, unit: set.dataset.unit, sliders: [...set.querySelectorAll("input")], shown: set.querySelectorAll("span.value") }));
    root.addEventListener("input", () => this.update());
    this.find("button").addEventListener("click", () => {
      for (const slider of root.querySelectorAll("input")) slider.value = slider.defaultValue;
      this.update();
    });
    this.data.figures.forEach((figure, k) => { this.cells[k].previousElementSibling.textContent = this.text(figure, figure.value); });
    this.update();
  }

  find(selector) { return this.root.querySelector(selector); }

  text({ kind }, v) {
    if (kind !== "probability") return `${rounded(v, this.data.sd)} ${this.root.dataset.unit}`.trim();
    return v === 0 && this.data.model.rows ? "0%" : chance(v);
  }

  // update labels the sliders at once, and leaves the rest to be done in slices.
  update() {
    this.changes = this.controls.flatMap(({ input, name, unit, sliders, shown }) => {
      const { mean, sd } = this.data.model.inputs[input], [shift, factor] = sliders.map(slider => +slider.value);
      [mean + shift * sd, factor * sd].forEach((v, k) => {
        shown[k].textContent = `${rounded(v, sd)} ${unit}`.trim();
        sliders[k].setAttribute("aria-valuetext", shown[k].textContent);
      });
      return shift || factor !== 1 ? [{ input, name, offset: shift * sd + (1 - factor) * mean, factor }] : [];
    });
    this.root.setAttribute("aria-busy", "true");
    if (this.work) return;
    this.work = this.catchUp();
    const slice = () => {
      for (const end = performance.now() + 12; performance.now() < end;) {
        if (this.work.next().done) return void (this.work = null);
      }
      setTimeout(slice);
    };
    setTimeout(slice);
  }

  *catchUp() {
    if (!this.rest) {
      this.rest = yield* this.simulate([]);
      this.frame(this.rest.plain.points);
    }
    for (let changes; changes !== this.changes;) {
      changes = this.changes;
      if (changes.length && !this.data.model.rows) this.draw((yield* this.simulator.plain(changes, searchSize)).points);
      // While a slider is dragged, only the picture keeps up with it.
      const work = this.simulate(changes);
      let step = changes.length ? {} : { done: true, value: this.rest };
      while (!step.done && changes === this.changes) yield step = work.next();
      if (step.done) this.show(changes, step.value);
    }
    this.root.setAttribute("aria-busy", "false");
  }

  *simulate(changes) {
    const plain = yield* this.simulator.plain(changes, this.simulator.size), answers = [];
    for (const figure of this.data.figures) {
      answers.push(plain.lost.length || !plain.points.length ? { value: NaN, error: 0 } : yield* this.simulator.answer(changes, plain, figure));
    }
    return { plain, answers };
  }

  show(changes, { plain, answers }) {
    const hopeless = 0.5, { figures, sd, model } = this.data, warnings = new Set(this.beyondRuns(changes, plain));
    this.draw(plain.points);
    figures.forEach((figure, k) => {
      const before = this.rest.answers[k], after = answers[k], cell = this.cells[k], isChance = figure.kind === "probability";
      // A rough figure at rest would hand its error on to every change.
      let value = !changes.length ? figure.value : before.error >= roughError ? after.value : anchored(figure, before.value, after.value), mark = "";
      // A page that cannot find tailwise's own figure must not say how it changes.
      const rarer = p => Math.max(Math.min(p, 1 - p), rarest);
      const agrees = isChance ? Math.abs(Math.log(rarer(before.value) / rarer(figure.value))) < Math.min(Math.LN2, 0.15 + 2 * before.error)
        : Math.abs(before.value - figure.value) <= sd / 4 + Math.abs(figure.value - this.data.mean) / 10;
      if (changes.length && Number.isNaN(after.value)) {
        warnings.add(`The ${model.formula ? "formula" : "surrogate"} has no value at some of the changed inputs.`);
      } else if (changes.length && (!agrees || after.error >= roughError)) {
        if (!agrees || after.error > hopeless) value = NaN;
        mark = "about ";
        warnings.add(`Too few of this page's points support ${figure.name}. Try the change in the study.`);
      }
      cell.textContent = Number.isNaN(value) ? "unknown" : mark + this.text(figure, value);
      cell.dataset.value = value;
    });
    this.find("ul").replaceChildren(...[...warnings].map(text => Object.assign(document.createElement("li"), { textContent: text })));
  }

  *beyondRuns(changes, { points, lost }) {
    const notable = 0.01, all = points.concat(lost);
    for (const { input, name } of changes) {
      const { covered, values } = this.data.model.inputs[input], share = test => total(all, p => p.weight * test(p.x[input]));
      const outside = covered ? share(v => v < covered[0] || v > covered[1]) : 0, negative = values && values[0] >= 0 ? share(v => v < 0) : 0;
      if (outside > notable) yield `${name} is beyond the runs in ${chance(outside)} of cases. The surrogate only extrapolates there.`;
      if (negative > notable / 10) yield `${name} is now negative in ${chance(negative)} of cases.`;
    }
  }

  // frame fixes the picture's axis, with room for the distribution to move, and for the limits.
  frame(points) {
    const { limits, mean } = this.data, y = Float64Array.from(points, p => p.y).sort();
    const low = y[Math.floor(0.002 * y.length)] ?? mean, high = y[Math.floor(0.998 * y.length)] ?? mean, span = high - low || Math.abs(high) || 1;
    const near = limits.filter(v => v > low - 3 * span && v < high + 3 * span);
    this.from = Math.min(low - 0.3 * span, ...near.map(v => v - 0.15 * span));
    this.width = Math.max(high + 0.3 * span, ...near.map(v => v + 0.15 * span)) - this.from;
    const place = (parent, v, text) => {
      const mark = parent.appendChild(Object.assign(document.createElement("span"), { textContent: text }));
      mark.style.left = `${100 * (v - this.from) / this.width}%`;
    };
    const letters = rounded(high, this.width / 10).length, least = this.width / Math.min(7, 55 / (letters + 2));
    const power = 10 ** Math.floor(Math.log10(least)), step = power * [1, 2, 5, 10].find(m => m * power >= least);
    for (let k = Math.ceil(this.from / step + 0.2), ticks = 0; k < (this.from + this.width) / step - 0.2 && ticks < 8; k++, ticks++) place(this.find(".ticks"), k * step, rounded(k * step, step));
    const close = near.length > 1 && Math.abs(near[1] - near[0]) < this.width / 8;
    near.forEach((v, k) => { place(this.find(".limits"), v, !close ? "limit" : k ? "\xa0" : "limits"); });
    this.restHeights = this.heights(points);
    this.draw(points);
  }

  heights(points) {
    const heights = new Float64Array(60);
    for (const { y, weight } of points) {
      const bin = Math.floor((y - this.from) / this.width * heights.length);
      if (bin >= 0 && bin < heights.length) heights[bin] += weight;
    }
    return heights;
  }

  draw(points) {
    const heights = this.heights(points), top = Math.max(1.25 * Math.max(...this.restHeights), 1.05 * Math.max(...heights)) || 1;
    const outline = all => `M0 100${Array.from(all, h => `V${(100 - 100 * h / top).toFixed(1)}h1`).join("")}V100`;
    this.find("path.unchanged").setAttribute("d", outline(this.restHeights));
    this.find("path.changed").setAttribute("d", outline(heights));
    const outside = total(points) - total(heights, h => h);
    this.find(".outside").textContent = outside > 0.01 ? `${chance(outside)} is off the scale` : "";
  }
}

for (const root of document.querySelectorAll(".what-if")) new Panel(root);
document.getElementById("what-if").hidden = false;
