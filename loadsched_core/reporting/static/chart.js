/* Draws a run's charts, and keeps their zoom, unit and the faint previous run. */
(window.loadsched ??= {}).Chart = class {
  static POWER_AXES = ["y", "y3"];
  static COMPARED = ["demand", "soc", "battery"];
  static WIDE_PX = 640;

  /* `onChange` hears of each new zoom or size, and `onPick` of a clicked moment and its place. */
  constructor(element, { onChange, onPick }) {
    Object.assign(this, { element, onChange, onPick, perUnit: false, previous: null, zoom: null });
    element.addEventListener("pointerdown", (event) => (this.pressedAt = event.clientX));
    element.addEventListener("click", (event) => this.pick(event));
    new ResizeObserver(() => this.resize()).observe(element);
  }

  /* `fetchDetail(startS, endS)` is null where there is no server. */
  show(chart, moments, fetchDetail) {
    const zoom = moments.hasSpanOf(this.moments) ? this.zoom : null;
    Object.assign(this, { chart, moments, fetchDetail });
    return this.zoomTo(zoom);
  }

  get range() {
    return this.zoom ?? this.moments.span;
  }

  get traces() {
    return this.detail ?? this.chart;
  }

  /* The finest traces that cover a moment. */
  tracesAt(timeS) {
    return this.detail && timeS >= this.zoom[0] && timeS <= this.zoom[1] ? this.detail : this.chart;
  }

  async zoomTo(range) {
    const [first, last] = this.moments.span;
    const [start, end] = [Math.max(first, range?.[0] ?? first), Math.min(last, range?.[1] ?? last)];
    const zoom = (this.zoom = end > start && end - start < last - first - 1e-3 ? [start, end] : null);
    this.moments.alignTo(this.range);
    this.detail = null;
    await this.draw();
    const detail = zoom && (await this.fetchDetail?.(start, end));
    if (detail && this.zoom === zoom) {
      this.detail = detail;
      await this.draw();
    }
  }

  /* Moves the zoom, if that is needed to show a moment. */
  panTo(timeS) {
    const [[start, end], [first, last]] = [this.range, this.moments.span];
    if (!this.zoom || (timeS >= start && timeS < end)) return;
    const from = Math.max(first, Math.min(timeS - (end - start) / 2, last - (end - start)));
    this.zoomTo([from, from + end - start]);
  }

  async draw() {
    if (!this.chart || !this.element.offsetWidth) return; // hidden: the observer draws it when it shows
    this.size = [this.element.offsetWidth, this.element.offsetHeight];
    const config = { ...this.chart.config, responsive: false, doubleClick: false };
    const layout = this.layout();
    this.margin = { ...layout.margin };
    await Plotly.react(this.element, this.data(), layout, config);
    if (!this.listening) {
      this.listening = true;
      this.element.on("plotly_relayout", (change) => this.follow(change));
      this.element.on("plotly_doubleclick", () => this.zoomTo(null));
    }
    this.onChange();
  }

  data() {
    const shared = this.placed(this.traces.time_s);
    const dated = this.traces.data.map((trace) => ({ ...trace, ...(trace.x ? this.dated(trace.x) : shared) }));
    return [...dated, ...this.faintTraces()].map((trace) => this.inUnit(trace));
  }

  dated(times) {
    return { x: times.map((timeS) => this.moments.toDate(timeS)) };
  }

  /* Even samples go as a start and a step, since Plotly would parse every date of every trace. */
  placed(times) {
    const stepS = (times.at(-1) - times[0]) / (times.length - 1);
    const isEven = times.every((timeS, index) => Math.abs(times[0] + index * stepS - timeS) < 1e-3);
    return isEven ? { x0: this.moments.toDate(times[0]), dx: stepS * 1000 } : this.dated(times);
  }

  faintTraces() {
    if (!this.previous) return [];
    const places = this.placed(this.previous.time_s);
    const drawn = (uid) => this.chart.data.some((trace) => trace.uid === uid);
    return this.previous.data
      .filter((trace) => this.constructor.COMPARED.includes(trace.uid) && drawn(trace.uid))
      .map(({ uid, y, yaxis }) => ({
        uid: `previous${uid}`, name: "Previous run", ...places, y, yaxis, mode: "lines", hoverinfo: "skip",
        showlegend: uid === "demand", line: { color: "rgba(125,134,145,0.75)", width: 1.2, dash: "2px,2px" },
      }));
  }

  inUnit(trace) {
    if (!this.perUnit || !this.constructor.POWER_AXES.includes(trace.yaxis)) return trace;
    const y = trace.y.map((value) => (value === null ? null : value / this.moments.playback.per_unit_kw));
    return { ...trace, y, hovertemplate: trace.hovertemplate && "%{y:.3f} PU" };
  }

  layout() {
    const layout = structuredClone(this.chart.layout);
    [layout.width, layout.height] = this.size;
    this.placeNames(layout);
    layout.xaxis.range = this.range.map((timeS) => this.moments.toDate(timeS));
    [layout.xaxis.minallowed, layout.xaxis.maxallowed] = this.moments.span.map((timeS) => this.moments.toDate(timeS));
    // On a touch screen a drag must scroll the page, and the read-out stands in for the hover.
    if (matchMedia("(pointer: coarse)").matches) Object.assign(layout, { dragmode: false, hovermode: false });
    const [charge, before] = [layout.yaxis2, this.previous?.layout.yaxis2];
    if (charge && before) charge.range = [Math.min(charge.range[0], before.range[0]), Math.max(charge.range[1], before.range[1])];
    if (this.perUnit) {
      for (const axis of [layout.yaxis, layout.yaxis3]) {
        axis.range = axis.range.map((value) => value / this.moments.playback.per_unit_kw);
      }
      for (const title of layout.annotations) title.text = title.text.replace(/, kW\b/, ", PU");
    }
    return layout;
  }

  /* The loads' names stand beside their rows where there is room, and on a phone over them. */
  placeNames({ width, margin, font, yaxis4: timeline }) {
    if (!timeline || width < this.constructor.WIDE_PX) return;
    const pen = (this.pen ??= document.createElement("canvas").getContext("2d"));
    pen.font = `${timeline.tickfont.size}px ${font.family}`;
    const longest = Math.max(...timeline.ticktext.map((name) => pen.measureText(name).width));
    margin.l = Math.max(margin.l, Math.min(Math.ceil(longest) + 8, width / 4));
    Object.assign(timeline, { ticklabelposition: "outside", ticklabelstandoff: 4 });
  }

  follow(change) {
    const range = change["xaxis.range"] ?? [change["xaxis.range[0]"], change["xaxis.range[1]"]];
    if (range.some((end) => end !== undefined)) {
      this.zoomTo(this.element.layout.xaxis.range.map((date) => this.moments.toSeconds(date)));
    }
  }

  resize() {
    const changed = this.element.offsetWidth !== this.size?.[0] || this.element.offsetHeight !== this.size?.[1];
    if (this.chart && (changed || this.stale)) this.draw();
    this.stale = !this.element.offsetWidth;
  }

  /* The plot area's place in the element, in pixels. */
  get area() {
    const { l, r, t, b } = this.margin;
    return { left: l, top: t, width: this.size[0] - l - r, height: this.size[1] - t - b };
  }

  /* Each y axis's place in pixels, and its range with power in kW. */
  get panels() {
    const { top, height } = this.area;
    const axes = Object.entries(this.element.layout).filter(([name]) => name.startsWith("yaxis"));
    return Object.fromEntries(axes.map(([name, { domain: [low, high], range }]) => {
      const axis = name.replace("axis", "");
      const own = this.constructor.POWER_AXES.includes(axis) ? this.chart.layout[name].range : range;
      return [axis, { top: top + (1 - high) * height, height: (high - low) * height, range: own }];
    }));
  }

  get isInSteps() {
    return this.chart.data.find((trace) => trace.uid === "demand").line.shape === "vh";
  }

  pick(event) {
    if (Math.abs(event.clientX - this.pressedAt) > 4) return; // a drag to zoom
    const x = event.clientX - this.element.getBoundingClientRect().left;
    const share = (x - this.area.left) / this.area.width;
    const [start, end] = this.range;
    if (share >= 0 && share <= 1) this.onPick(start + share * (end - start), x);
  }

  /* Saves what is on screen, on white and with a legend in place of the page's. */
  download(format, filename) {
    const layout = { ...this.layout(), showlegend: true, paper_bgcolor: "#fff", width: 1200 };
    this.placeNames(layout);
    layout.height += 160;
    layout.margin = { ...layout.margin, t: 32, b: 70 };
    layout.legend = { ...layout.legend, y: -0.02, yanchor: "top" };
    const options = { format, filename, width: layout.width, height: layout.height, scale: format === "png" ? 2 : 1 };
    return Plotly.downloadImage({ data: this.data(), layout }, options);
  }
};
