/* A study's view: `new loadsched.Study(element).show(view, url)`, with a view from reporting/studies/view.py.
   `url` is where a server offers the study's files; reports have none. */
(window.loadsched ??= {}).Study = class {
  /* `onOpen` hears of the row of a clicked run, and `onChoose` of the figure that a sweep now shows. */
  constructor(root, { onOpen, onChoose } = {}) {
    Object.assign(this, { root, onOpen, onChoose });
    root.classList.add("study");
    root.classList.toggle("opens", Boolean(onOpen));
    root.addEventListener("click", ({ target }) => this.press(target.closest("button")));
    root.addEventListener("change", ({ target }) => this.choose(target.value));
    new ResizeObserver(() => root.offsetWidth !== this.width && this.draw()).observe(root);
    addEventListener("beforeprint", () => this.unfoldForPaper());
  }

  /* Paper cannot unfold a table, so one is printed if no other has the figures. */
  unfoldForPaper() {
    const table = !this.root.querySelector("section.study-table") && this.root.querySelector("details.study-table:not([open])");
    if (!table) return;
    table.open = true;
    addEventListener("afterprint", () => (table.open = false), { once: true });
  }

  get plots() {
    return [...this.root.querySelectorAll(".study-chart")];
  }

  get chosen() {
    return this.root.querySelector(".figure-choice")?.value ?? "";
  }

  /* A figure that the reader chose stays chosen. */
  show(view, url) {
    this.clear();
    Object.assign(this, { view, url });
    this.root.innerHTML = view.html;
    this.root.classList.toggle("served", Boolean(url));
    if (!this.onOpen) for (const button of this.root.querySelectorAll("[data-row]")) button.disabled = true;
    if (this.wanted in view.choices) this.root.querySelector(".figure-choice").value = this.wanted;
    return this.update();
  }

  clear() {
    this.plots.forEach((plot) => Plotly.purge(plot));
    this.root.replaceChildren();
    this.view = null;
  }

  choose(key) {
    this.wanted = key;
    this.update();
    this.onChoose?.();
  }

  update() {
    const choice = this.view.choices[this.chosen];
    this.figures = choice ? [choice.figure] : this.view.charts;
    // Until the reader chooses, the verdict stays as it came: a shared one is frozen.
    if (choice && this.wanted in this.view.choices) this.say(choice);
    for (const link of this.url ? this.root.querySelectorAll("[data-file]") : []) {
      link.href = `${this.url}/files/${link.dataset.file}?figure=${this.chosen}`;
    }
    return this.draw();
  }

  say({ verdict, grounds }) {
    const items = grounds.map((textContent) => Object.assign(document.createElement("li"), { textContent }));
    this.root.querySelector(".verdict p").textContent = verdict;
    this.root.querySelector(".grounds").replaceChildren(...items);
  }

  async draw() {
    this.width = this.root.offsetWidth;
    if (!this.view || !this.width) return; // hidden: the observer draws it when it shows
    this.showRecommended();
    await Promise.all(this.plots.map((plot, index) => this.drawPlot(plot, this.figures[index])));
  }

  /* On a phone the map of sizes scrolls sideways. With none recommended, the largest came closest. */
  showRecommended() {
    const best = this.root.querySelector(".best") ?? this.root.querySelector(".map tbody tr:last-child td:last-child");
    const frame = best?.closest(".table-scroll");
    if (frame) frame.scrollLeft += best.getBoundingClientRect().right + best.offsetWidth - frame.getBoundingClientRect().right;
  }

  async drawPlot(plot, figure) {
    const { data, layout } = structuredClone(figure);
    Object.assign(layout, { width: plot.offsetWidth, height: plot.offsetHeight });
    // On a touch screen a drag must scroll the page.
    if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false;
    await Plotly.react(plot, data, layout, { ...this.view.config, responsive: false });
    if (!plot.isConnected) return; // replaced meanwhile
    plot.classList.toggle("with-points", data.some((trace) => trace.customdata));
    plot.removeAllListeners("plotly_click");
    plot.on("plotly_click", ({ points: [point] }) => Number.isInteger(point.customdata) && this.onOpen?.(point.customdata));
  }

  press(button) {
    const { row, image: format, name: filename } = button?.dataset ?? {};
    if (row) this.onOpen(Number(row));
    if (!format) return;
    const { data, layout } = structuredClone(this.figures[0]);
    const size = { width: 1000, height: this.plots[0].offsetHeight + 80, scale: format === "png" ? 2 : 1 };
    Plotly.downloadImage({ data, layout: { ...layout, paper_bgcolor: "#fff" } }, { format, filename, ...size });
  }
};
