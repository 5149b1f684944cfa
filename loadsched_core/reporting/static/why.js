/* The "Why this decision?" panel. It shows the reasons of the moment on which the playhead rests, or none. */
(window.loadsched ??= {}).Why = class {
  static BESIDE = "(min-width: 1101px)"; // where a page has a column beside the charts

  /* `ask` fetches from the run on show, and `onFocusLost` hears when the panel closes on the focus. */
  constructor({ aside, ask, onFocusLost }) {
    Object.assign(this, { aside, ask, onFocusLost, decision: null });
    // It outlives each run's markup, so that nothing around it shifts while the next reasons are fetched.
    this.panel = Object.assign(document.createElement("section"), { className: "why", ariaLabel: "Why this decision?", hidden: true });
    this.hasRoom = matchMedia(this.constructor.BESIDE);
    this.hasRoom.addEventListener("change", () => this.stage && this.place(this.stage));
    new ResizeObserver(() => this.measure()).observe(this.panel);
  }

  measure() {
    this.panel.style.setProperty("--height", `${this.panel.offsetHeight}px`);
  }

  /* Beside the charts if it can be, and else below them in their `stage`. */
  place(stage) {
    this.stage = stage;
    const parent = (this.hasRoom.matches && this.aside) || stage;
    if (this.panel.parentElement !== parent) parent.append(this.panel);
  }

  /* The reasons on show, or on their way, no longer hold. The panel keeps its place and its buttons. */
  blank() {
    this.ticket = this.decision = null;
    this.panel.ariaBusy = "true";
  }

  close() {
    this.blank();
    if (this.panel.contains(document.activeElement)) this.onFocusLost();
    this.setOpen(false);
  }

  setOpen(isOpen) {
    this.panel.hidden = !isOpen;
    this.aside?.classList.toggle("open", isOpen);
  }

  /* Resolves to whether the panel has opened for it. */
  async explain(decision) {
    if (decision === this.decision) return false;
    this.blank();
    this.decision = decision;
    const ticket = (this.ticket = Symbol());
    const answer = await this.ask(`decisions/${decision}`);
    if (ticket !== this.ticket) return false;
    if (!answer) this.close();
    const opens = Boolean(answer) && this.panel.hidden;
    if (answer) await this.fill(answer);
    return opens;
  }

  async fill({ html, figure }) {
    const { panel } = this;
    const focused = panel.contains(document.activeElement) && document.activeElement.dataset.act;
    for (const plot of panel.querySelectorAll(".js-plotly-plot")) Plotly.purge(plot);
    Object.assign(panel, { innerHTML: html, ariaBusy: null }); // rendered by our templates, which escape users' text
    this.setOpen(true);
    if (focused) panel.querySelector(`[data-act=${focused}]`)?.focus({ preventScroll: true });
    if (figure) await Plotly.newPlot(panel.querySelector(".why-chart"), figure);
  }

  /* Below the charts its top sticks to the screen's foot, over them. They then move up, as far as `controls` allows. */
  bringIntoSight(controls) {
    const focus = document.activeElement;
    // A field in its column may have been taken up while the reasons were fetched, and goes first.
    if (this.aside?.parentElement.contains(focus) && focus.matches("input[type=text], textarea")) return focus.scrollIntoView({ block: "nearest" });
    if (this.panel.parentElement === this.aside) return this.panel.firstElementChild.scrollIntoView({ block: "nearest" });
    this.measure();
    const covered = this.stage.firstElementChild.getBoundingClientRect().bottom - this.panel.getBoundingClientRect().top;
    const room = controls.getBoundingClientRect().top - parseFloat(getComputedStyle(controls).scrollMarginTop);
    scrollBy(0, Math.max(0, Math.min(covered, room)));
  }
};
