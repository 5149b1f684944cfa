/* The controller's plans (see reporting/charts/plans.py), opened a pack at a time once a moment is shown. */
(window.loadsched ??= {}).Plans = class {
  static MOST_KEPT = 40; // packs

  /* `held` is a report's packs; otherwise `ask` fetches them. `onArrival` hears of each new one. */
  constructor({ held, ask, onArrival }) {
    Object.assign(this, { held, ask, onArrival, packs: new Map(), opening: false });
  }

  /* A plan is undefined until its pack has come, and where the controller made none. */
  at(decision, { plans_a_pack: size, decisions: [, end] }) {
    if (!size) return {};
    const number = Math.floor(decision / size);
    this.open(number);
    if ((number + 1) * size < end) this.open(number + 1); // so that playback never waits
    const pack = this.packs.get(number);
    return {
      horizon: pack?.horizons[decision % size],
      dayPlan: pack?.day_plans.find(({ decisions: [first, stop] }) => first <= decision && decision < stop),
      detail: pack?.detail,
      limit: this.held && !(number in this.held.packs) ? this.held.limit : "",
    };
  }

  /* One at a time, so that a drag along the run asks only for where it is by then. */
  async open(number) {
    if (this.opening || this.packs.has(number)) return;
    this.opening = true;
    const text = this.held?.packs[number];
    const pack = await (this.held ? text && loadsched.Days.unpack(text) : this.ask(`plans/${number}`));
    this.packs.set(number, pack);
    if (this.packs.size > this.constructor.MOST_KEPT) this.packs.delete(this.packs.keys().next().value);
    this.opening = false;
    this.onArrival();
  }

  /* A pack that did not come is asked for again when the user next stops, and not on every frame. */
  retry() {
    for (const [number, pack] of this.packs) if (!pack) this.packs.delete(number);
  }
};
