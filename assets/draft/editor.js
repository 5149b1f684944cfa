/* Owns the draft (see loadsched_core/drafts). Every edit, from whatever control, passes through `edit`,
   which records it and brings all controls into line. Nothing is parsed or validated here. */
(() => {
  const app = window.loadsched;
  const MEMORY_KEY = "loadsched-draft";
  let history;
  let blank; // every field's default, and no series
  let shared; // the draft as Dash's store holds it

  const withFields = (draft, fields) => ({ ...draft, fields: { ...draft.fields, ...fields } });
  const withRow = (draft, index, cells) =>
    draft.loads[index] ? { ...draft, loads: draft.loads.with(index, { ...draft.loads[index], ...cells }) } : draft;

  function unusedName(draft, stem) {
    const taken = new Set(draft.loads.map((load) => load.name));
    let number = stem === "Load" ? draft.loads.length + 1 : 2;
    while (taken.has(`${stem} ${number}`)) number += 1;
    return `${stem} ${number}`;
  }

  function spliced(draft, chosenAfter, ...splice) {
    app.table.chosen = chosenAfter;
    return { ...draft, loads: draft.loads.toSpliced(...splice) };
  }

  function withAdded(draft, row) {
    const isFree = row.name && !draft.loads.some(({ name }) => name === row.name);
    const name = isFree ? row.name : unusedName(draft, row.name ?? "Load");
    return spliced(draft, draft.loads.length, draft.loads.length, 0, { ...row, name });
  }

  function duplicated(draft, at) {
    const load = draft.loads[at];
    const name = unusedName(draft, (load?.name || "Load").replace(/ \d+$/, ""));
    return load ? spliced(draft, at + 1, at + 1, 0, { ...load, name }) : draft;
  }

  /* A study's run comes back with the series that it was given, but not with the files behind them. */
  function withFilesOf(before, draft) {
    const series = Object.entries(draft.series).map(([slot, held]) => {
      const old = before.series[slot];
      return [slot, old?.file && held?.about === old.about ? { file: old.file, ...held } : held];
    });
    return { ...draft, series: Object.fromEntries(series) };
  }

  function patched(draft, patch) {
    if (patch.draft) return withFilesOf(draft, completed(patch.draft));
    const pasted = patch.isPasted && patch.loads.map((row, at) => app.loadEditor.withMaximumInStep(row, draft.loads[at]));
    const loads = patch.added ? withAdded(draft, patch.added).loads : pasted || (patch.loads ?? draft.loads);
    return { ...withFields(draft, patch.fields), loads, series: { ...draft.series, ...patch.series }, sky: patch.sky ?? draft.sky };
  }

  function withCellEdits(draft) {
    const loads = app.table.takeEdits();
    return loads ? { ...draft, loads } : draft;
  }

  function withTyped(draft, { fields, cells }) {
    const carried = Object.entries(fields).map(([key, text]) => ({
      ...app.prices.carriedOver(draft.fields, key, text),
      ...app.weights.carriedOver(draft.fields, key),
    }));
    const typed = withFields(draft, Object.assign({}, ...carried, fields));
    return Object.keys(cells).length ? withRow(typed, app.table.chosen, app.loadEditor.carriedOver(cells)) : typed;
  }

  function takePatch(patch) {
    const before = history.present;
    history.recordSequel(patched(before, patch), patch.sequelOf);
    if (patch.loads || patch.added?.name) app.tell("noted", history.present.loads);
    if (!patch.draft) return;
    app.setAside.offer(before);
    if (!patch.isOwn) app.setAside.noteGiven(history.present);
    history.remember();
    app.tell("replace");
  }

  const changeRows = (change) => () => history.record(change(history.present, app.table.chosen));

  /* By the id of their button. */
  const STEPS = {
    undo: () => history.undo(),
    redo: () => history.redo(),
    "duplicate-load": changeRows(duplicated),
    "remove-load": changeRows((draft, at) => spliced(draft, at, at, 1)),
    "raise-load": changeRows((draft, at) => (at ? spliced(draft, at - 1, at - 1, 2, draft.loads[at], draft.loads[at - 1]) : draft)),
  };

  /* Keys that this release lacks are harmless, and those that the stored draft lacks take their defaults. */
  const completed = (draft) => app.upgraded({ ...draft, fields: { ...blank.fields, ...draft.fields }, series: { ...blank.series, ...draft.series } });

  function restored() {
    const stored = app.memory.read(MEMORY_KEY);
    return stored?.fields && Array.isArray(stored.loads) ? stored : null;
  }

  /* Takes what fields and cells have not yet reported, then the `step`. `run` is "now" for Run, or "somehow". */
  function edit(step, { run = null, isDragged = false } = {}) {
    if (!history) return;
    const before = history.present;
    const typed = app.fields.takeEdits();
    history.record(withCellEdits(before));
    if (typed.cause) history.record(withTyped(history.present, typed), typed.cause);
    step?.();
    if (run) history.endRun();
    const draft = history.present;
    if (draft !== before || run) app.explore.submit(draft, { run, isDragged });
    if (draft !== before) {
      app.memory.write(MEMORY_KEY, draft);
      app.tell("edit");
    }
    show(draft);
  }

  function show(draft) {
    document.getElementById("undo").disabled = !history.past.length;
    document.getElementById("redo").disabled = !history.future.length;
    app.table.show(draft.loads);
    app.fields.show(draft);
    app.prices.preview(draft);
    app.marks.showApplicable(draft.fields);
    app.showSeries(draft);
    app.cards.show(draft);
    app.setAside.notePresent(draft);
  }

  app.editor = {
    check: null, // the server's latest word on the draft: its `marks`, or else its `key`
    get draft() {
      return history?.present;
    },

    get defaults() {
      return blank.fields;
    },

    /* Names the latest edit, for a patch that is its `sequelOf`. */
    get step() {
      return history.step;
    },

    hasUndoneSince: (step) => history.movedAt > step,

    /* Whether Undo or Redo can lead to it. */
    isStep: (draft) => history.past.includes(draft) || history.future.includes(draft),

    propose(patch, { isDragged } = {}) {
      edit(() => takePatch(patch), { run: patch.run ? "somehow" : null, isDragged });
      if (patch.added) app.table.showAdded();
    },

    anticipate: (typed) => app.live.anticipate(withTyped(history.present, typed)),
    endStep: () => history?.endRun(),
  };

  (window.dash_clientside ??= {}).editor = {
    open(opening) {
      blank = { fields: opening.blank, series: Object.fromEntries(Object.keys(opening.draft.series).map((slot) => [slot, null])) };
      const example = completed(opening.draft);
      history = new app.History(restored() ?? example, completed);
      const draft = history.present;
      app.memory.write(MEMORY_KEY, draft);
      app.setAside.noteGiven(example);
      app.explore.open(draft, { isReadyMade: app.digest(draft) === app.digest(example) });
      app.cards.restore();
      show(draft);
    },

    takePatch: (patch) => void app.editor.propose(patch),
    switchLive: () => void (history && app.explore.submit(history.present)),
  };

  /* Callbacks that read the draft follow a button, so Dash is told of edits only then. */
  function share() {
    edit();
    if (history && shared !== history.present) app.store("draft", (shared = history.present));
  }

  document.addEventListener("click", ({ target }) => target.closest(".side button") && share(), { capture: true });
  document.addEventListener("visibilitychange", () => document.hidden && history?.remember());
  window.addEventListener("pagehide", () => {
    app.table.closeCell();
    edit();
    history?.remember();
  });

  document.addEventListener("click", ({ target }) => {
    const { on, off } = target.closest(".templates button")?.dataset ?? {};
    if (on) edit(changeRows((draft, at) => withRow(draft, at, { on, off })));
    if (Object.hasOwn(STEPS, target.id)) edit(STEPS[target.id]);
    if (target.id !== "run") return;
    app.table.closeCell();
    edit(null, { run: "now" });
  });

  document.addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey)) return;
    // Outside the draft the browser's own undo applies. Within it, that would go back key by key.
    const typing = event.target.matches(":is(input[type=text], textarea):not([data-key], [data-column])");
    const key = event.key.toLowerCase();
    const id = key === "enter" ? "run" : typing ? null : { z: event.shiftKey ? "redo" : "undo", y: "redo" }[key];
    if (!id) return;
    event.preventDefault();
    const studyButton = id === "run" && document.querySelector(".page.shown .ask > .primary");
    edit(); // what was typed a moment ago may be all there is to undo
    (studyButton || document.getElementById(id)).click();
  });
})();
