/* The result view: `new loadsched.View(element).show(view, url)`, with a view from reporting/pages/view.py.
   `url` is where a server offers the run's days, plans, finer detail and explanations; reports have none. */
(window.loadsched ??= {}).View = class {
  static ACTIONS = {
    play: (view) => view.follow().toggle(),
    back: (view) => view.step(-1),
    forward: (view) => view.step(1),
    closeUp: (view) => view.toggleCloseUp(),
    close: (view) => view.player.seek(null),
    zoom: (view) => view.zoomBy(0.25),
    unzoom: (view) => view.chart.zoomTo(null),
    unit: (view, button) => view.setUnit(button.value === "PU"),
    jump: (view, button) => view.jumpTo(...["day", "at", "from", "to"].map((key) => Number(button.dataset[key]))),
    image: (view, button) => view.onShow.download(button.value, button.dataset.name),
    layer: (view, button) => view.year.choose(button.value),
    day: (view, button) => view.days.step(Number(button.value)),
    fold: (view) => view.setUnfolded(!view.isUnfolded),
    overview: (view) => view.days.leave(),
  };

  /* With `aside`, the "why" panel stands in that element and not below the charts. */
  constructor(root, { aside = null } = {}) {
    Object.assign(this, { root, following: false, likesCloseUp: true, isUnfolded: false });
    root.classList.add("view");
    // The plot outlives each run's markup, so that Plotly updates it instead of starting afresh.
    this.plot = Object.assign(document.createElement("div"), { className: "plot" });
    this.chart = new loadsched.Chart(this.plot, {
      onChange: () => this.fit(),
      onPick: (timeS, x) => this.pick(this.isCloseUp ? this.layer.timeAt(x) : timeS),
    });
    this.why = new loadsched.Why({ aside, ask: (path) => this.ask(path), onFocusLost: () => this.takeFocus("[data-act=play]") });
    this.layer = new loadsched.PlanLayer(this.chart);
    this.player = new loadsched.Player({
      range: () => this.chart.range,
      closeUpS: () => (this.isCloseUp ? this.layer.closeUpS : 0),
      onMove: () => this.move(),
      onRest: () => this.rest(),
    });
    this.year = new loadsched.Year({ onPick: (day) => this.days.open(day, { focus: true }) });
    this.days = new loadsched.Days(root, {
      ask: (path) => this.ask(path),
      onOpen: (stretch) => this.play(stretch),
      onLeave: () => this.overlook(),
    });
    this.listen();
  }

  listen() {
    const { root, player } = this;
    for (const element of [root, this.why.aside]) {
      element?.addEventListener("click", (event) => {
        const button = event.target.closest("[data-act]");
        this.constructor.ACTIONS[button?.dataset.act]?.(this, button);
      });
    }
    root.addEventListener("input", ({ target }) => {
      if (target.matches(".scrubber")) player.scrub(target.value * player.intervalS);
      if (target.matches(".speed")) player.speed = Number(target.value);
      if (target.matches(".compare input")) this.setCompare(target.checked);
    });
    root.addEventListener("change", ({ target }) => {
      if (target.matches(".scrubber")) player.seek(player.timeS);
      if (target.matches(".day-picker")) this.days.openPicked();
      if (target.matches(".period")) this.year.narrow(target.value);
    });
    loadsched.Keys.listen(this);
    addEventListener("resize", () => this.fitCharts());
    const recolour = () => this.readout?.fit();
    new MutationObserver(recolour).observe(document.documentElement, { attributeFilter: ["data-theme"] });
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", recolour);
  }

  /* It is compared with the view that is `previous`, under its `label`, if both cover the same time. */
  async show(view, url = null, { previous = null, label = "Previous run" } = {}) {
    const afresh = this.view?.axis !== view.axis;
    Object.assign(this, { view, url, previous: previous?.axis === view.axis ? previous : null });
    if (afresh) this.forget();
    this.why.blank();
    this.root.innerHTML = view.html; // rendered by our templates, which escape users' text
    this.root.querySelector(".charts").prepend(this.plot, this.layer.canvas);
    this.root.querySelector(".compare span").textContent = label;
    this.why.place(this.root.querySelector(".stage"));
    this.root.querySelector(".speed").value = this.player.speed;
    this.root.classList.toggle("served", url !== null);
    for (const link of this.root.querySelectorAll("[data-file]")) link.href = `${url}/files/${link.dataset.file}`;
    this.plans = new loadsched.Plans({ held: view.plans, ask: (path) => this.ask(path), onArrival: () => this.readout.update() });
    const { chart, player, layer, plans } = this;
    this.readout = new loadsched.Readout(this.root, { chart, player, layer, plans, isCloseUp: () => this.isCloseUp });
    if (this.root.querySelector("[aria-label='Power unit']").hidden) this.chart.perUnit = false;
    this.markChoices();
    this.setUnfolded(this.isUnfolded);
    this.year.take(this.root, view.year, { afresh });
    await (this.days.take(view, { afresh }) ?? this.play(view.stretch));
  }

  /* Shows a short run, or a day of a long one, in the charts. */
  async play({ chart, playback }) {
    const moments = new loadsched.Moments(playback);
    if (!moments.hasSpanOf(this.chart.moments)) this.player.stop();
    this.why.blank();
    this.player.moments = moments;
    this.readout.ready = true;
    this.fitCharts();
    await this.chart.show(chart, moments, this.url && ((from, to) => this.ask(`detail?from=${from}&to=${to}`)));
    this.explain();
  }

  /* A zoom adds a button, which may take another line. */
  fit() {
    this.readout.fit();
    this.fitCharts();
  }

  /* Tells the styles what height the words above the charts take, so that a projector shows them whole. */
  fitCharts() {
    const charts = this.root.querySelector(".charts");
    if (charts?.offsetParent) charts.style.setProperty("--above", `${Math.ceil(charts.getBoundingClientRect().top + scrollY)}px`);
  }

  /* Whether a short screen shows all findings, or only the gravest. */
  setUnfolded(isUnfolded) {
    this.isUnfolded = isUnfolded;
    this.root.querySelector(".findings")?.classList.toggle("unfolded", isUnfolded);
    this.root.querySelector("[data-act=fold]")?.setAttribute("aria-expanded", isUnfolded);
  }

  /* Playing and stepping open the close-up, unless the user has zoomed or has turned it off. */
  follow() {
    this.following ||= this.likesCloseUp && !this.chart.zoom && !this.player.playing;
    return this.player;
  }

  get isCloseUp() {
    return this.following && this.player.timeS !== null && !this.chart.zoom && this.layer.closeUpS > 0;
  }

  async toggleCloseUp() {
    if (!this.readout.ready) return;
    this.following = this.likesCloseUp = !this.isCloseUp;
    if (this.following && this.chart.zoom) await this.chart.zoomTo(null);
    if (this.player.timeS === null) this.player.step(1);
    else this.readout.update();
  }

  /* A zoomed chart goes along when the playhead steps out of it. */
  step(decisions) {
    this.follow().step(decisions);
    this.chart.panTo(this.player.timeS);
  }

  /* Stops on the first (0) or the last (1) decision on screen. */
  seekEnd(end) {
    this.player.seek(this.player.decisionsOnScreen[end] * this.player.intervalS);
    this.chart.panTo(this.player.timeS);
  }

  /* Plotly keeps a click from moving the focus, which would leave the keys with some field. */
  pick(timeS) {
    this.takeFocus(".charts");
    this.player.seek(timeS);
  }

  takeFocus(selector) {
    this.root.querySelector(selector).focus({ preventScroll: true });
  }

  /* Opens a decision in the close-up, and leaves the page where it is. */
  async stepTo(decision) {
    if (this.chart.zoom) await this.chart.zoomTo(null);
    this.following = true;
    this.player.scrub(decision * this.player.intervalS);
    this.explain();
  }

  move() {
    this.readout.update();
    if (this.restingOn === null) this.why.close();
    else if (this.restingOn !== this.why.decision) this.why.blank();
  }

  async rest() {
    this.following &&= this.player.timeS !== null;
    this.plans.retry();
    this.readout.update();
    if (await this.explain()) this.why.bringIntoSight(this.root.querySelector(".transport"));
  }

  /* The decision that a server can be asked about, or null. */
  get restingOn() {
    const { timeS, playing, moments } = this.player;
    return timeS === null || playing || !this.url ? null : moments.decisionAt(timeS);
  }

  explain() {
    return this.restingOn === null ? this.why.close() : this.why.explain(this.restingOn);
  }

  /* Shows a long run as a whole. */
  overlook() {
    this.forget();
    return this.year.draw();
  }

  get onShow() {
    return this.view.year && this.days.day === null ? this.year : this.chart;
  }

  draw() {
    return this.onShow.draw();
  }

  /* The next run is shown afresh: with no zoom or playhead. */
  reset() {
    this.view &&= { ...this.view, axis: null };
  }

  forget() {
    this.player.stop();
    this.why.close();
    this.following = false;
    if (this.readout) this.readout.ready = false;
    Object.assign(this.chart, { chart: null, zoom: null });
  }

  setUnit(perUnit) {
    this.chart.perUnit = perUnit;
    this.markChoices();
    this.chart.draw();
  }

  setCompare(compare) {
    this.hidePrevious = !compare;
    this.markChoices();
    this.chart.draw();
  }

  markChoices() {
    for (const button of this.root.querySelectorAll("[data-act=unit]")) {
      button.ariaPressed = String((button.value === "PU") === this.chart.perUnit);
    }
    const compared = this.hidePrevious ? null : this.previous;
    this.chart.previous = compared?.stretch?.chart ?? null;
    this.root.querySelector(".compare").hidden = !this.previous?.stretch;
    this.root.querySelector(".compare input").checked = !this.hidePrevious;
    for (const element of this.root.querySelectorAll("[data-change]")) {
      const key = element.dataset.change;
      element.textContent = compared?.figures[key] ? this.change(compared.figures[key], this.view.figures[key]) : "";
    }
  }

  change(before, now) {
    const format = new Intl.NumberFormat("en", { maximumSignificantDigits: 2, signDisplay: "exceptZero" });
    const steps = now.values.map((value, index) => Math.round((value - before.values[index]) * 100) / 100);
    if (steps.every((step) => step === 0)) return "no change";
    const text = steps.map((step) => (Math.abs(step) >= 100 ? `${step > 0 ? "+" : ""}${Math.round(step)}` : format.format(step)));
    const ends = text.length === 1 ? text : [`low ${text[0]}`, `high ${text[1]}`].filter((_, end) => steps[end]);
    return `${ends.join(", ").replaceAll("-", "−")} ${now.unit === "%" ? "points" : now.unit}`;
  }

  zoomBy(factor) {
    const [start, end] = this.chart.range;
    const centre = this.player.timeS ?? (start + end) / 2;
    const half = Math.max(((end - start) * factor) / 2, this.player.intervalS);
    this.chart.zoomTo([centre - half, centre + half]);
  }

  async jumpTo(day, atS, fromS, toS) {
    if (this.view.year && !(await this.days.open(day))) return;
    const margin = Math.max((toS - fromS) / 2, 8 * this.player.intervalS);
    this.chart.zoomTo([fromS - margin, toS + margin]);
    this.player.seek(atS - 1e-3); // a sample at the very end of an interval belongs to that interval
    this.root.querySelector(".charts").scrollIntoView({ block: "nearest" });
  }

  /* The server's answer, or null with the reason shown. */
  async ask(path) {
    const notice = this.root.querySelector(".fetch-failure");
    const error = "The server did not answer, so finer detail, plans and explanations are missing. Try again.";
    const answer = await fetch(`${this.url}/${path}`).then((response) => response.json()).catch(() => ({ error }));
    // Plans come unasked, so they leave the word on why something that was asked for did not.
    const isPlans = path.startsWith("plans/");
    if (!isPlans || !notice.dataset.asked) notice.textContent = answer.error ?? "";
    if (!isPlans) notice.dataset.asked = answer.error ? path : "";
    return answer.error ? null : answer;
  }
};
