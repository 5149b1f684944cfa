/* The playhead's clock: play, pause, seek and step. `timeS` is null until a moment is chosen. */
(window.loadsched ??= {}).Player = class {
  static SECONDS_TO_PLAY = 30; // what is on screen takes this long at normal speed
  static SECONDS_IN_CLOSE_UP = 6; // and this long to pass through the close-up
  static CALM_FRAME_MS = 600; // with reduced motion the playhead moves in slow steps

  /* `range()` is the part of the run on screen, and `closeUpS()` the close-up's length or 0.
     `onRest` hears when the user stops on a moment. */
  constructor({ range, closeUpS, onMove, onRest }) {
    Object.assign(this, { range, closeUpS, onMove, onRest, timeS: null, playing: false, speed: 1 });
  }

  toggle() {
    if (this.playing) return this.seek(this.timeS);
    const [start, end] = this.range();
    if (this.timeS === null || this.timeS < start || this.timeS >= end - this.intervalS) this.timeS = start;
    this.playing = true;
    this.lastFrameMs = performance.now();
    this.request = requestAnimationFrame(() => this.frame());
    this.onMove();
  }

  /* Stops on the decision that governs `timeS`, or with null shows the whole run again. */
  seek(timeS) {
    this.scrub(timeS === null ? null : this.moments.decisionAt(timeS) * this.intervalS);
    this.onRest();
  }

  scrub(timeS) {
    cancelAnimationFrame(this.request);
    Object.assign(this, { timeS, playing: false });
    this.onMove();
  }

  /* For when the charts are about to show something else, so nobody is told. */
  stop() {
    cancelAnimationFrame(this.request);
    Object.assign(this, { timeS: null, playing: false });
  }

  step(decisions) {
    const from = this.timeS === null ? this.decisionsOnScreen[0] - 1 : this.moments.decisionAt(this.timeS);
    this.seek((from + decisions) * this.intervalS);
  }

  /* The first and the last that are made on screen. Between two decisions, both are the one that governs. */
  get decisionsOnScreen() {
    const [first, end] = this.range().map((timeS) => Math.ceil(timeS / this.intervalS - 1e-9));
    return [Math.min(first, end - 1), end - 1];
  }

  get intervalS() {
    return this.moments.playback.interval_s;
  }

  frame() {
    const elapsedMs = performance.now() - this.lastFrameMs;
    const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.request = requestAnimationFrame(() => this.frame());
    if (calm && elapsedMs < this.constructor.CALM_FRAME_MS) return;
    this.lastFrameMs += elapsedMs;
    const [start, end] = this.range();
    const { SECONDS_IN_CLOSE_UP, SECONDS_TO_PLAY } = this.constructor;
    const pace = this.closeUpS() / SECONDS_IN_CLOSE_UP || (end - start) / SECONDS_TO_PLAY;
    // Capped, so that coming back from another tab does not skip ahead.
    this.timeS += (Math.min(elapsedMs, 1000) / 1000) * pace * this.speed;
    if (this.timeS >= end) this.seek(null);
    else this.onMove();
  }
};
