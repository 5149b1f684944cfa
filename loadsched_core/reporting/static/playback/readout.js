/* Shows the playhead's moment: over the charts, on the controls and in the live read-out. */
(window.loadsched ??= {}).Readout = class {
  constructor(root, { chart, player, layer, plans, isCloseUp }) {
    const one = (selector) => root.querySelector(selector);
    Object.assign(this, {
      root, chart, player, layer, plans, isCloseUp,
      ready: false, // while a day is fetched, the chart still holds the run before
      overlay: one(".overlay"), playhead: one(".playhead"), horizon: one(".horizon"),
      closeUp: one("[data-act=closeUp]"), limit: one(".plan-limit"), planKeys: [...root.querySelectorAll("[data-plan]")],
      scrubber: one(".scrubber"), clock: one(".clock"), play: one("[data-act=play]"), gauge: one(".gauge i"),
      values: [...root.querySelectorAll("[data-curve]")], loads: [...root.querySelectorAll("[data-load]")],
    });
  }

  /* After a new zoom, size or theme. */
  fit() {
    if (!this.ready || !this.chart.size) return;
    const { left, top, width, height } = this.chart.area;
    const [min, max] = this.player.decisionsOnScreen;
    Object.assign(this.overlay.style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });
    this.layer.invalidate();
    this.closeUp.hidden = !this.layer.closeUpS;
    Object.assign(this.scrubber, { min, max });
    this.root.querySelector("[data-act=unzoom]").hidden = !this.chart.zoom;
    this.update();
  }

  /* Runs on every frame, so it only moves a layer, draws on the canvas and changes text that differs. */
  update() {
    if (!this.ready) return;
    const { timeS, playing } = this.player;
    const { moments } = this.chart;
    this.root.classList.toggle("at-moment", timeS !== null);
    this.root.classList.toggle("playing", playing);
    this.root.classList.toggle("planned", timeS !== null && moments.playback.plans_a_pack > 0);
    this.root.classList.toggle("close-up", this.isCloseUp());
    if (this.closeUp.ariaPressed !== String(this.isCloseUp())) this.closeUp.ariaPressed = String(this.isCloseUp());
    this.write(this.play.lastElementChild, playing ? "Pause" : "Play");
    this.write(this.clock, timeS === null ? "" : moments.label(timeS));
    this.scrubber.value = timeS === null ? this.scrubber.min : moments.decisionAt(timeS);
    this.scrubber.ariaValueText = this.clock.textContent || "Whole run";
    if (timeS === null || !this.chart.element.layout) return this.write(this.limit, "");
    this.showPlans(timeS, playing);
    this.showValues(timeS);
    moments.loadsAt(timeS).forEach((state, index) => this.showLoad(this.loads[index], state));
  }

  showPlans(timeS, playing) {
    const { playback } = this.chart.moments;
    const decision = this.chart.moments.decisionAt(timeS);
    const plans = this.plans.at(decision, playback);
    const veiled = playing || playback.plans_a_pack > 0;
    const pane = this.layer.draw(timeS, plans, { closeUp: this.isCloseUp(), veiled });
    const horizon = pane.x(decision * playback.interval_s + playback.horizon_s) - pane.x(timeS);
    this.playhead.style.transform = `translateX(${pane.x(timeS) - pane.left}px)`;
    this.horizon.style.transform = `scaleX(${Math.max(0, Math.min(horizon / this.chart.area.width, 4))})`;
    for (const key of this.planKeys) key.toggleAttribute("hidden", !plans[key.dataset.plan]);
    this.write(this.limit, plans.limit ?? "");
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
