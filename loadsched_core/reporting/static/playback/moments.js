/* A run's moments: their names, and what was going on at each. No page is touched here. */
(window.loadsched ??= {}).Moments = class {
  constructor(playback) {
    this.playback = playback;
    this.originMs = this.constructor.parse(playback.origin);
    this.span = playback.span_s;
    this.alignTo(this.span);
  }

  hasSpanOf(other) {
    return this.originMs === other?.originMs && String(this.span) === String(other.span);
  }

  /* How far the site's clock has moved since the run began. */
  shiftAt(timeS) {
    return this.playback.shifts_s[this.constructor.countUpTo(this.playback.changes_s, timeS)];
  }

  /* An axis cannot jump, so it shows the clock as it stands in the middle of its range. */
  alignTo([start, end]) {
    this.shiftS = this.shiftAt((start + end) / 2);
  }

  /* Plotly's dates have no zone. Treating them as UTC keeps the viewer's own zone out of it. */
  static parse(date) {
    const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = String(date).split(/[- :T]/).map(Number);
    return Date.UTC(year, month - 1, day, hour, minute) + second * 1000;
  }

  toDate(timeS, shiftS = this.shiftS) {
    if (timeS === null) return null;
    return new Date(this.originMs + (timeS + shiftS) * 1000).toISOString().slice(0, -1).replace("T", " ");
  }

  toSeconds(date) {
    return (this.constructor.parse(date) - this.originMs) / 1000 - this.shiftS;
  }

  label(timeS) {
    const { is_elapsed: elapsed, spans_days: days, interval_s: interval } = this.playback;
    const moment = this.toDate(timeS, this.shiftAt(timeS));
    const clock = moment.slice(11, interval % 60 ? 19 : 16);
    const time = elapsed ? clock.replace(/^0/, "") : clock;
    if (!days) return time;
    if (elapsed) return `day ${Math.floor(timeS / 86400) + 1}, ${time}`;
    const date = new Date(this.constructor.parse(moment));
    return `${date.getUTCDate()} ${date.toUTCString().slice(8, 11)}, ${time}`;
  }

  /* A short name for an axis whose ticks are `stepS` apart. */
  tick(timeS, stepS) {
    if (stepS >= 86_400) return this.label(timeS).split(",")[0];
    const clock = this.toDate(timeS, this.shiftAt(timeS)).slice(11, stepS < 60 ? 19 : 16);
    return this.playback.is_elapsed ? clock.replace(/^0/, "") : clock;
  }

  decisionAt(timeS) {
    const [first, end] = this.playback.decisions;
    return Math.max(first, Math.min(end - 1, Math.floor(timeS / this.playback.interval_s + 1e-9)));
  }

  /* Whether each load is on, and whether its minimum time still holds it so. */
  loadsAt(timeS) {
    const decision = this.decisionAt(timeS);
    return this.playback.loads.map((load) => {
      const count = this.constructor.countUpTo(load.switches, decision);
      const on = load.starts_on !== (count % 2 === 1);
      const locked = count > 0 && decision - load.switches[count - 1] < (on ? load.min_on : load.min_off);
      return { on, locked };
    });
  }

  /* A drawn curve's value at a moment, or undefined where the run has no such curve. */
  valueAt(traces, uid, timeS) {
    const { y: values, line } = traces.data.find((trace) => trace.uid === uid) ?? {};
    if (!values) return undefined;
    const times = traces.time_s;
    const next = this.constructor.countUpTo(times, timeS);
    if (next === 0 || next === times.length) return values[Math.max(0, next - 1)];
    if (line.shape === "vh") return values[next];
    const share = (timeS - times[next - 1]) / (times[next] - times[next - 1]);
    return values[next - 1] + share * (values[next] - values[next - 1]);
  }

  static countUpTo(sorted, value) {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[middle] <= value) low = middle + 1;
      else high = middle;
    }
    return low;
  }
};
