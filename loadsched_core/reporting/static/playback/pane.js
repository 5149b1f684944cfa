/* A span of time across all the charts' panels, drawn on a canvas. Plotly is too slow for every frame. */
(window.loadsched ??= {}).Pane = class {
  static TICKS_S = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 10_800, 21_600, 43_200, 86_400, 172_800];
  static TICK_PX = 62;

  /* `panels` has the `top`, `height` and `range` of each y axis. */
  constructor(pen, panels, { left, width, start, end }) {
    Object.assign(this, { pen, panels, left, width, start, end });
  }

  x(timeS) {
    return this.left + ((timeS - this.start) / (this.end - this.start)) * this.width;
  }

  y(axis, value) {
    const { top, height, range: [low, high] } = this.panels[axis];
    return top + ((high - value) / (high - low)) * height;
  }

  /* Lets `paint` touch only one panel, from a moment on. */
  within(axis, fromS, paint) {
    const { pen, panels: { [axis]: panel } } = this;
    if (!panel || fromS >= this.end) return;
    const left = this.x(Math.max(fromS, this.start));
    pen.save();
    pen.beginPath();
    pen.rect(left, panel.top - 1, this.left + this.width - left, panel.height + 2);
    pen.clip();
    pen.beginPath();
    paint();
    pen.restore();
  }

  /* The first of the times that is needed to draw this pane, and the one after the last. */
  inSight(times) {
    const { countUpTo } = loadsched.Moments;
    return [Math.max(0, countUpTo(times, this.start) - 1), Math.min(times.length, countUpTo(times, this.end) + 1)];
  }

  /* In steps, each value holds over the span that it ends. */
  points(axis, times, values, inSteps) {
    const [first, end] = this.inSight(times);
    const points = [];
    for (let index = first; index < end; index++) {
      const y = this.y(axis, values[index]);
      if (inSteps && index > first) points.push([this.x(times[index - 1]), y]);
      points.push([this.x(times[index]), y]);
    }
    return points;
  }

  stroke(points, colour, width, dash = []) {
    const { pen } = this;
    if (!width) return;
    pen.beginPath();
    for (const [x, y] of points) pen.lineTo(x, y);
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: "round" }).setLineDash(dash);
    pen.stroke();
  }

  fill(points, colour) {
    const { pen } = this;
    pen.beginPath();
    for (const [x, y] of points) pen.lineTo(x, y);
    pen.fillStyle = colour;
    pen.fill();
  }

  /* The chart's own traces (see reporting/charts/traces.py), with `colours` by uid where the theme sets them. */
  drawTraces({ data, time_s: allTimes }, colours) {
    const sight = this.inSight(allTimes);
    const times = allTimes.slice(...sight);
    let stack = times.map(() => 0);
    for (const trace of data) {
      const { uid, yaxis: axis, line } = trace;
      if (uid === "forecast") continue; // the one that the controller had is drawn in its place
      const colour = colours[uid] ?? line?.color;
      if (trace.x) {
        this.within(axis, this.start, () => this.drawShapes(trace, colour));
        continue;
      }
      const pointsOf = (values) => this.points(axis, times, values, line.shape === "vh");
      const own = trace.y.slice(...sight);
      const below = trace.stackgroup && pointsOf(stack).reverse();
      if (below) stack = stack.map((sum, index) => sum + own[index]);
      const points = pointsOf(below ? stack : own);
      const floor = below || [points.at(-1), points[0]].map(([x]) => [x, this.y(axis, 0)]);
      this.within(axis, this.start, () => {
        if (trace.fillcolor) this.fill([...points, ...floor], trace.fillcolor);
        this.stroke(points, colour, line.width, line.dash ? [2, 2] : []);
      });
    }
  }

  /* Boxes and limits, which nulls set apart, or the crosses of failed starts. */
  drawShapes({ x: times, y: values, yaxis: axis, fillcolor, line, marker }, colour) {
    let points = [];
    times.forEach((timeS, index) => {
      if (timeS === null) {
        if (fillcolor) this.fill(points, fillcolor);
        this.stroke(points, colour, line.width, [4, 3]);
        points = [];
      } else points.push([this.x(timeS), this.y(axis, values[index])]);
    });
    for (const [x, y] of marker ? points : []) {
      for (const rise of [4, -4]) this.stroke([[x - 4, y - rise], [x + 4, y + rise]], marker.color, 2.5);
    }
  }

  /* Round times on the site's clock, named below the panel of `axis`. */
  drawTicks(moments, axis, { line, text }) {
    const { TICKS_S, TICK_PX } = this.constructor;
    const stepS = TICKS_S.find((each) => this.x(each) - this.x(0) >= TICK_PX) ?? TICKS_S.at(-1);
    const offsetS = moments.originMs / 1000 + moments.shiftAt(Math.max(0, this.start));
    const [first, last] = [Math.max(this.start, moments.span[0]), Math.min(this.end, moments.span[1])];
    for (let timeS = Math.ceil((first + offsetS) / stepS) * stepS - offsetS; timeS <= last; timeS += stepS) {
      const x = this.x(timeS);
      for (const { top, height } of Object.values(this.panels)) this.stroke([[x, top], [x, top + height]], line, 1);
      if (x < this.left + 16 || x > this.left + this.width - 16) continue;
      Object.assign(this.pen, { fillStyle: text, textAlign: "center" });
      this.pen.fillText(moments.tick(timeS, stepS), x, this.panels[axis].top + this.panels[axis].height + 14);
    }
  }

  veil(fromS, colour) {
    for (const [axis, { top, height }] of Object.entries(this.panels)) {
      if (axis === "y5") continue; // prices are known in advance
      this.within(axis, fromS, () => {
        Object.assign(this.pen, { fillStyle: colour, globalAlpha: 0.66 }).fillRect(this.left, top - 1, this.width, height + 2);
      });
    }
  }
};
