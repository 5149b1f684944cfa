/* Owns the draft (see loadsched_core/drafts). Every edit, from whatever control, passes through `edit`,
   which records it and brings all controls into line. Nothing is parsed or validated here. */
(() => {
  const app = window.loadsched;
  const MEMORY_KEY = "loadsched-draft";
  let history;
  let awaitsCheck = false;

  const fieldKey = (id) => id.slice("field-".length).replaceAll("-", ".");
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

  function duplicated(draft, _, at) {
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
    if (patch.draft) return withFilesOf(draft, patch.draft);
    const loads = patch.added ? withAdded(draft, patch.added).loads : (patch.loads ?? draft.loads);
    return { ...withFields(draft, patch.fields), loads, series: { ...draft.series, ...patch.series } };
  }

  function withCellEdits(draft) {
    const loads = app.table.takeEdits();
    return loads ? { ...draft, loads } : draft;
  }

  /* Run may be pressed before a field or cell has reported what was just typed. */
  function withUnreported(draft) {
    const inputs = [...document.querySelectorAll("input[type=text][id^=field-]")];
    const fields = Object.fromEntries(inputs.map((input) => [fieldKey(input.id), input.value]));
    app.table.closeCell();
    return withCellEdits(withFields(draft, fields));
  }

  /* By component id: (draft, the property's value, the chosen row) -> the next draft. */
  const EDITS = {
    patch: patched,
    run: withUnreported,
    "duplicate-load": duplicated,
    "remove-load": (draft, _, at) => spliced(draft, at, at, 1),
    "raise-load": (draft, _, at) => (at ? spliced(draft, at - 1, at - 1, 2, draft.loads[at], draft.loads[at - 1]) : draft),
    "transient-on": (draft, on, at) => withRow(draft, at, { on }),
    "transient-off": (draft, off, at) => withRow(draft, at, { off }),
  };

  function apply(id, value) {
    if (id === "undo" || id === "redo") return history[id]();
    const draft = history.present;
    if (id.startsWith("field-")) {
      const carried = id.startsWith("field-choose-") && app.prices.carriedOver(draft.fields, fieldKey(id), value);
      return history.record(withFields(draft, { [fieldKey(id)]: value ?? "", ...carried }), id);
    }
    const typed = id.startsWith("transient-");
    if (id in EDITS) history.record(EDITS[id](draft, value, app.table.chosen), typed ? id : null);
  }

  /* Keys that this release lacks are harmless, and those that the stored draft lacks take their defaults. */
  function restored(opening) {
    const stored = app.memory.read(MEMORY_KEY);
    if (!stored?.fields || !Array.isArray(stored.loads)) return opening.draft;
    const noSeries = Object.fromEntries(Object.keys(opening.draft.series).map((slot) => [slot, null]));
    return { ...stored, fields: { ...opening.blank, ...stored.fields }, series: { ...noSeries, ...stored.series } };
  }

  function controlValues(inputs, draft) {
    const load = draft.loads[app.table.chosen] ?? {};
    const wanted = (id) => (id.startsWith("field-") ? draft.fields[fieldKey(id)] : load[id.slice("transient-".length)]) ?? "";
    const controls = inputs.filter(({ id }) => /^(field|transient)-/.test(id));
    return controls.map(({ id, value }) => (wanted(id) === value ? dash_clientside.no_update : wanted(id)));
  }

  /* Dash visits every component for each output that is written, so unchanged ones are left alone. */
  const disabledUnless = (id, steps) => (document.getElementById(id).disabled === !steps ? dash_clientside.no_update : !steps);

  app.editor = {
    check: null, // the server's latest word on the draft: its `marks`, or else its `key`
    get draft() {
      return history?.present;
    },
    propose: (patch) => app.store("patch", patch),
    changeChosenLoad: (cells) => app.editor.propose({ loads: withRow(history.present, app.table.chosen, cells).loads }),
  };

  (window.dash_clientside ??= {}).editor = {
    edit(...values) {
      const { triggered, inputs_list: inputs } = dash_clientside.callback_context;
      const opening = !history;
      history ??= new app.History(restored(values.at(-1)));
      const before = history.present;
      const events = opening ? [] : triggered.map(({ prop_id: property, value }) => [property.split(".")[0], value]);
      history.record(withCellEdits(before)); // first, since the grid may report a cell after a later event
      history.record(withFields(history.present, app.lines.takeEdits()), "lines");
      for (const [id, value] of events) apply(id, value);

      const draft = history.present;
      const changed = opening || draft !== before;
      const run = opening || events.some(([id, value]) => id === "run" || (id === "patch" && value.run));
      const submit = changed || run || events.some(([id]) => id === "live");
      const live = inputs.find(({ id }) => id === "live").value.length > 0;
      if (run || (submit && live)) app.explore.run(draft, { onlyIfQuick: !run, isFirst: opening });
      awaitsCheck ||= changed;
      if (changed) app.memory.write(MEMORY_KEY, draft);
      app.table.show(draft.loads);
      const added = events.find(([id, value]) => id === "patch" && value.added)?.[1].added;
      if (added) app.table.showAdded(added);
      app.lines.show(draft.fields);
      app.prices.preview(draft);
      app.marks.showApplicable(draft.fields);
      app.showSeries(draft);
      const { no_update: same } = dash_clientside;
      return [
        changed ? draft : same,
        submit ? { draft, run, live, at: Date.now() } : same,
        disabledUnless("undo", history.past.length),
        disabledUnless("redo", history.future.length),
        ...controlValues(inputs, draft),
      ];
    },

    takeCheck,
  };

  function takeCheck(check) {
    awaitsCheck = false;
    app.editor.check = check;
    app.tell("check", check);
  }

  /* No result is known to match an edit that the server never saw. */
  app.on("no-answer", () => awaitsCheck && takeCheck({ key: null, marks: [] }));

  document.addEventListener("focusout", () => setTimeout(() => history?.endRun(), 300));

  document.addEventListener("click", ({ target }) => {
    const { on, off } = target.closest(".templates button")?.dataset ?? {};
    if (on) app.editor.changeChosenLoad({ on, off });
  });

  document.addEventListener("keydown", (event) => {
    if (!(event.ctrlKey || event.metaKey)) return;
    const typing = event.target.matches("input[type=text], textarea"); // there the browser's own undo applies
    const key = event.key.toLowerCase();
    const id = key === "enter" ? "run" : typing ? null : { z: event.shiftKey ? "redo" : "undo", y: "redo" }[key];
    if (!id) return;
    event.preventDefault();
    const studyButton = id === "run" && document.querySelector(".page.shown .ask > .primary");
    (studyButton || document.getElementById(id)).click();
  });
})();
