/* Draws a long run as a whole: its bars and its map, from reporting/charts/year.py. */
(window.loadsched ??= {}).Year = class {
  static HOURS = Array.from({ length: 25 }, (_, hour) => hour);
  static BAR_SHARE = 0.7;
  static TICK_PX = 40;

  /* `onPick` hears of a clicked day. As with the day's charts, the plots outlive each run's markup. */
  constructor({ onPick }) {
    [this.bars, this.map] = [0, 1].map(() => Object.assign(document.createElement("div"), { className: "year-plot" }));
    this.map.addEventListener("click", (event) => this.pick(event, onPick));
    new ResizeObserver(() => this.size !== this.sizeNow && this.draw()).observe(this.map);
  }

  /* The layer and the years on show stay as they were, unless `afresh`. */
  take(root, year, { afresh }) {
    Object.assign(this, { root, year, layer: null });
    if (!year) return;
    if (afresh) Object.assign(this, { chosen: null, range: [0, year.days] });
    root.querySelector(".balance")?.append(this.bars);
    root.querySelector(".map").append(this.map);
    this.listPeriods(root.querySelector(".period"));
    this.markLayer();
  }

  choose(uid) {
    this.chosen = uid;
    this.markLayer();
    return this.draw();
  }

  narrow(range) {
    this.range = range.split(",").map(Number);
    return this.draw();
  }

  /* Over several years a day is too narrow to click, so each year can be shown alone. */
  listPeriods(select) {
    if (!select) return;
    const { days, first_date: dated } = this.year;
    const yearOf = (day) => (dated ? this.place(day).slice(0, 4) : `Year ${Math.floor(day / 365) + 1}`);
    const firsts = Array.from({ length: days }, (_, day) => day).filter((day) => !day || yearOf(day) !== yearOf(day - 1));
    const years = firsts.map((first, index) => new Option(yearOf(first), [first, firsts[index + 1] ?? days]));
    select.append(new Option("All years", [0, days]), ...years);
    select.value = this.range;
  }

  markLayer() {
    const { layers } = this.year;
    const layer = (this.layer = layers.find(({ uid }) => uid === this.chosen) ?? layers[0]);
    for (const button of this.root.querySelectorAll("[data-act=layer]")) button.ariaPressed = String(button.value === layer.uid);
    const [low, shades, high] = this.root.querySelector(".scale").children;
    [low.textContent, high.textContent] = layer.ends;
    shades.style.background = `linear-gradient(90deg, ${layer.shades.map(([share, colour]) => `${colour} ${share * 100}%`)})`;
  }

  get sizeNow() {
    return `${this.map.offsetWidth} ${this.map.offsetHeight}`;
  }

  async draw() {
    this.size = this.sizeNow;
    const { layer } = this;
    if (!layer || !this.map.offsetWidth) return; // hidden: the observer draws it when it shows
    // Awaited only once, so that a redraw for printing is done before the page is taken.
    if (this.cellsOf !== layer) {
      const cells = await loadsched.Days.unpack(layer.cells);
      if (layer !== this.layer) return;
      Object.assign(this, { cellsOf: layer, cells: cells.map((row) => row.map((cell) => cell && cell / 10 ** layer.decimals)) });
    }
    const config = { ...this.year.config, responsive: false, doubleClick: false };
    const plots = [[this.map, this.mapFigure()], [this.bars, this.barsFigure()]].filter(([plot]) => plot.offsetWidth);
    await Promise.all(plots.map(([plot, { data, layout }]) => Plotly.react(plot, data, this.fitted(layout, plot), config)));
  }

  /* A place along the run, in days from its first midnight, as the axis has it. */
  place(days) {
    const { first_date: first } = this.year;
    return first ? new Date(Date.parse(first) + days * loadsched.Days.DAY_MS).toISOString().slice(0, 16).replace("T", " ") : days + 0.5;
  }

  barsFigure() {
    const { data, layout, edges } = this.year.bars;
    const unit = this.year.first_date ? loadsched.Days.DAY_MS : 1;
    const x = edges.slice(1).map((end, index) => this.place((edges[index] + end) / 2));
    const width = edges.slice(1).map((end, index) => (end - edges[index]) * unit * this.constructor.BAR_SHARE);
    return { data: data.map((bar) => ({ ...bar, x, width })), layout };
  }

  mapFigure() {
    const { layer, year } = this;
    const { HOURS } = this.constructor;
    const clock = (hour) => `${String(hour).padStart(2, "0")}:00`;
    const heat = {
      type: "heatmap", uid: "cells", z: this.cells, zmin: layer.range[0], zmax: layer.range[1],
      x: Array.from({ length: year.days + 1 }, (_, day) => this.place(day)), y: HOURS,
      text: HOURS.slice(1).map((end) => Array(year.days).fill(`${clock(end - 1)}–${clock(end)}`)),
      colorscale: layer.shades, showscale: false, hoverongaps: false,
      hovertemplate: `${year.first_date ? "%{x|%a %-d %b %Y}" : "%{x}"}, %{text}<br><b>%{z:,.${layer.decimals}f} ${layer.unit}</b><extra></extra>`,
    };
    const { failed, mark, layout } = year.map;
    const marks = {
      uid: "failed", name: "Failed start", mode: "markers", marker: mark, hoverinfo: "skip",
      x: failed.map(([day]) => this.place(day + 0.5)), y: failed.map(([, hour]) => hour + 0.5),
    };
    return { data: [heat, marks], layout };
  }

  fitted(original, { offsetWidth: width, offsetHeight: height }) {
    const layout = { ...structuredClone(original), width, height, dragmode: false };
    layout.xaxis.range = this.range.map((days) => this.place(days));
    const months = (this.range[1] - this.range[0]) / 30.4;
    if (this.year.first_date && !this.year.by_day) {
      const step = (months > 40 ? [12, 24] : [1, 2, 3, 6, 12]).find((each) => (months / each) * this.constructor.TICK_PX < width) ?? 60;
      const tickformat = step >= 12 ? "%Y" : months > 12.5 ? "%b<br>%Y" : "%b";
      Object.assign(layout.xaxis, { dtick: `M${step}`, tick0: "2000-01-01", tickformat });
      // A name stands in the middle of its own month or year.
      if (step === 1 || step === 12) layout.xaxis.ticklabelmode = "period";
      else if (step < 12) layout.xaxis.tick0 = "2000-01-16";
      if (tickformat.includes("<br>")) layout.margin.b += 14;
    }
    return layout;
  }

  pick({ clientX }, onPick) {
    const { l, r } = this.year.map.layout.margin;
    const share = (clientX - this.map.getBoundingClientRect().left - l) / (this.map.offsetWidth - l - r);
    const [start, end] = this.range;
    if (share >= 0 && share < 1) onPick(Math.floor(start + share * (end - start)));
  }

  /* Saves the bars over the map, on white and with keys in place of the page's. */
  download(format, filename) {
    const [bars, map] = [this.barsFigure(), this.mapFigure()];
    const layout = this.fitted(bars.layout, { offsetWidth: 1200, offsetHeight: 760 });
    const title = (text) => ({ text: text.replace(/[&<>$%]/g, (character) => `&#${character.charCodeAt(0)};`), standoff: 16 });
    Object.assign(layout, {
      paper_bgcolor: "#fff", showlegend: true, margin: { l: 90, r: 90, t: 60, b: 50 },
      yaxis: { ...layout.yaxis, domain: [0.5, 1], title: title("kWh: came from above zero, went to below") },
      yaxis2: { ...map.layout.yaxis, domain: [0, 0.43], title: title(`${this.layer.name}, ${this.layer.unit}`) },
    });
    const scale = { showscale: true, colorbar: { y: 0, yanchor: "bottom", len: 0.45, thickness: 12, outlinewidth: 0 } };
    const data = [...bars.data, { ...map.data[0], ...scale, yaxis: "y2" }, { ...map.data[1], yaxis: "y2" }];
    const options = { format, filename, width: layout.width, height: layout.height, scale: format === "png" ? 2 : 1 };
    return Plotly.downloadImage({ data, layout }, options);
  }
};
