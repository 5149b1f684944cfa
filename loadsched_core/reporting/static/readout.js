/* Shows the playhead's moment: over the charts, on the controls and in the live read-out. */
(window.loadsched ??= {}).Readout = class {
  constructor(root, chart, player) {
    const one = (selector) => root.querySelector(selector);
    Object.assign(this, {
      root, chart, player,
      ready: false, // while a day is fetched, the chart still holds the run before
      overlay: one(".overlay"), playhead: one(".playhead"), horizon: one(".horizon"),
      scrubber: one(".scrubber"), clock: one(".clock"), play: one("[data-act=play]"), gauge: one(".gauge i"),
      values: [...root.querySelectorAll("[data-curve]")], loads: [...root.querySelectorAll("[data-load]")],
    });
  }

  /* After a new zoom or size. */
  fit() {
    if (!this.ready) return;
    const { left, top, width, height } = this.chart.area;
    const [start, end] = this.chart.range;
    const horizon = (this.chart.moments.playback.horizon_s / (end - start)) * width;
    Object.assign(this.overlay.style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });
    this.horizon.style.width = `${Math.min(horizon, 4 * width)}px`;
    const intervalS = this.player.intervalS;
    Object.assign(this.scrubber, { min: Math.floor(start / intervalS), max: Math.ceil(end / intervalS) - 1 });
    this.root.querySelector("[data-act=unzoom]").hidden = !this.chart.zoom;
    this.update();
  }

  /* Runs on every frame, so it only moves a layer and changes text that differs. */
  update() {
    if (!this.ready) return;
    const { timeS, playing } = this.player;
    const { moments } = this.chart;
    this.root.classList.toggle("at-moment", timeS !== null);
    this.root.classList.toggle("playing", playing);
    this.write(this.play.lastElementChild, playing ? "Pause" : "Play");
    this.write(this.clock, timeS === null ? "" : moments.label(timeS));
    this.scrubber.value = timeS === null ? this.scrubber.min : moments.decisionAt(timeS);
    this.scrubber.ariaValueText = this.clock.textContent || "Whole run";
    if (timeS === null || !this.chart.size) return;
    const [start, end] = this.chart.range;
    this.playhead.style.transform = `translateX(${((timeS - start) / (end - start)) * this.chart.area.width}px)`;
    this.showValues(timeS);
    moments.loadsAt(timeS).forEach((state, index) => this.showLoad(this.loads[index], state));
  }

  showValues(timeS) {
    const { moments, perUnit } = this.chart;
    const baseKw = moments.playback.per_unit_kw;
    for (const element of this.values) {
      const value = moments.valueAt(this.chart.tracesAt(timeS), element.dataset.curve, timeS);
      if (element.dataset.curve === "soc") {
        this.write(element, `${Math.round(value)} %`);
        this.gauge.style.transform = `scaleX(${Math.max(0, Math.min(1, value / 100))})`;
      } else if (element.dataset.curve === "price") {
        this.write(element, value.toFixed(4).replace(/00?$/, "").replace("-", "−"));
      } else {
        const kw = element.dataset.curve === "export" ? -value : value; // it is drawn below zero
        this.write(element, perUnit ? `${(kw / baseKw).toFixed(2)} PU` : `${kw.toFixed(baseKw < 20 ? 2 : 1)} kW`);
      }
    }
  }

  showLoad(element, { on, locked }) {
    const state = `${on ? "on" : "off"}${locked ? ", locked" : ""}`;
    if (element.dataset.state === state) return;
    element.dataset.state = state;
    element.querySelector(".state").textContent = on ? "on" : "off";
  }

  write(element, text) {
    if (element.textContent !== text) element.textContent = text;
  }
};
