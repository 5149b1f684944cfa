/* Moves between a long run as a whole and its days, which come from the server or from a report's packs. */
(window.loadsched ??= {}).Days = class {
  static DAY_MS = 86_400_000;

  /* The inverse of reporting/packing.py. */
  static unpack(text) {
    const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
  }

  /* `day` counts from 0, and is null while no day is open. */
  constructor(root, { ask, onOpen, onLeave }) {
    Object.assign(this, { root, ask, onOpen, onLeave, day: null });
  }

  /* Shows a new run, at the same day unless `afresh`. Returns null for a run that is too short to have days. */
  take({ year, days: held }, { afresh }) {
    const day = afresh ? null : this.day;
    Object.assign(this, { year, held, day: null, wanted: null, ticket: null, picker: this.one(".day-picker") });
    this.root.classList.remove("day-open");
    if (!year) return null;
    Object.assign(this.picker, { min: this.written(0), max: this.written(year.days - 1) });
    this.one(".day-limit").textContent = held?.limit ?? "";
    if (day === null) return this.onLeave();
    this.mark(day); // the overview would flash up while the day is fetched
    return this.open(day);
  }

  /* Resolves to whether the day is now on show. */
  async open(day, { focus = false } = {}) {
    const ticket = (this.ticket = Symbol());
    this.wanted = day;
    const stretch = await (this.held ? this.unpacked(day) : this.ask(`days/${day}`));
    if (ticket !== this.ticket) return false;
    Object.assign(this, { ticket: null, wanted: null });
    if (!stretch) {
      if (!this.one(".day-name").textContent) this.leave(); // the charts still show the run before
      return false;
    }
    this.mark(day);
    this.one(".day-name").textContent = stretch.name;
    this.one(".day-summary").textContent = stretch.summary;
    if (focus) this.one(".day-name").focus({ preventScroll: true });
    await this.onOpen(stretch);
    if (focus) this.one(".day-bar").scrollIntoView({ block: "nearest" });
    return true;
  }

  step(days) {
    const day = (this.wanted ?? this.day) + days; // quick presses add up
    if (this.day !== null && day >= 0 && day < this.year.days) this.open(day);
  }

  openPicked() {
    const { value, validity } = this.picker;
    if (!value || !validity.valid) return;
    const { first_date: first } = this.year;
    this.open(first ? Math.round((Date.parse(value) - Date.parse(first)) / this.constructor.DAY_MS) : value - 1);
  }

  leave() {
    if (this.day === null) return null;
    const hadFocus = this.root.contains(document.activeElement);
    this.ticket = this.wanted = null;
    this.mark(null);
    if (hadFocus) this.one("[data-act=layer][aria-pressed=true]").focus({ preventScroll: true });
    return this.onLeave();
  }

  mark(day) {
    this.day = day;
    this.root.classList.toggle("day-open", day !== null);
    this.one(".stretch").hidden = day === null;
    const value = day === null ? "" : this.written(day);
    if (this.picker.value !== value) this.picker.value = value; // setting it would upset typing
    for (const button of this.root.querySelectorAll("[data-act=day]")) {
      const next = day + Number(button.value);
      button.ariaDisabled = String(next < 0 || next >= this.year.days); // `disabled` would drop the focus
    }
  }

  async unpacked(day) {
    const pack = this.held.packs.find(({ days }) => days.includes(day));
    this.one(".fetch-failure").textContent = pack ? "" : this.held.limit;
    return pack && (await this.constructor.unpack(pack.stretches))[pack.days.indexOf(day)];
  }

  /* A day as the picker writes it. */
  written(day) {
    const { first_date: first } = this.year;
    return first ? new Date(Date.parse(first) + day * this.constructor.DAY_MS).toISOString().slice(0, 10) : String(day + 1);
  }

  one(selector) {
    return this.root.querySelector(selector);
  }
};
