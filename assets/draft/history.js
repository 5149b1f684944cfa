/* The draft's present state, with undo and redo, which outlast a reload. Drafts are never altered, only replaced. */
window.loadsched.History = class {
  static DEPTH = 200;
  static MEMORY_KEY = "loadsched-history";
  static REMEMBERED_CHARACTERS = 500_000; // each way; a browser stores about five million

  constructor(draft, completed) {
    const stored = loadsched.memory.read(this.constructor.MEMORY_KEY);
    const { past, future } = stored?.of === loadsched.digest(draft) ? stored : { past: [], future: [] };
    Object.assign(this, { past: past.map(completed), present: completed(draft), future: future.map(completed), step: 0, movedAt: 0 });
  }

  /* Edits in a row with the same `cause`, such as typing in one field, are undone together.
     If they end where they began, there is nothing to undo. */
  record(draft, cause = null) {
    const isSame = (other) => draft === other || JSON.stringify(draft) === JSON.stringify(other);
    if (isSame(this.present)) return;
    if (cause === null || cause !== this.cause) {
      this.past = [...this.past, this.present].slice(-this.constructor.DEPTH);
      this.step += 1;
    } else if (isSame(this.past.at(-1))) return this.move(this.past, []);
    Object.assign(this, { present: draft, future: [], cause });
  }

  /* What follows from an edit, maybe much later, is undone with it if that `step` is still the latest. */
  recordSequel(draft, step) {
    if (step !== this.step) this.record(draft);
    else if (JSON.stringify(draft) !== JSON.stringify(this.present)) this.present = draft;
  }

  endRun() {
    this.cause = null;
  }

  undo() {
    this.move(this.past, this.future);
  }

  redo() {
    this.move(this.future, this.past);
  }

  move(from, to) {
    if (!from.length) return;
    to.push(this.present);
    this.movedAt = ++this.step;
    Object.assign(this, { present: from.pop(), cause: null });
  }

  remember() {
    const [past, future] = [this.past, this.future].map((steps) => this.nearest(steps));
    loadsched.memory.write(this.constructor.MEMORY_KEY, { of: loadsched.digest(this.present), past, future });
  }

  nearest(steps) {
    let room = this.constructor.REMEMBERED_CHARACTERS;
    return steps.slice(steps.findLastIndex((draft) => (room -= JSON.stringify(draft).length) < 0) + 1);
  }
};
