/* The controls of layouts/draft_fields.py: shows the draft in them, and reports typing after a pause. */
(() => {
  const app = window.loadsched;
  const CONTROLS = "[data-key], input[data-column]";
  const PAUSE_MS = 150;
  const LINES_PAUSE_MS = 500; // half a line of a timetable is always an error
  const unreported = new Set();
  let timer;

  /* What the draft is to take, as `fields` and as `cells` of the chosen load. */
  function typed() {
    const named = (name) => [...unreported].filter(({ dataset }) => dataset[name]).map((each) => [each.dataset[name], each.value]);
    const cause = [...unreported].map((each) => each.id || each.name).join();
    return { fields: Object.fromEntries(named("key")), cells: Object.fromEntries(named("column")), cause };
  }

  function showText(control, text) {
    if (control.type === "radio") control.checked = control.value === text;
    else if (control.value !== text) control.value = text;
  }

  app.fields = {
    /* What was typed since the last call. */
    takeEdits() {
      const edits = typed();
      clearTimeout(timer);
      unreported.clear();
      return edits;
    },

    show({ fields, loads }) {
      const texts = { ...fields, ...app.weights.standIns(fields) };
      for (const control of document.querySelectorAll(CONTROLS)) {
        const { key, column, default: usual = "" } = control.dataset;
        if (!unreported.has(control)) showText(control, (key ? texts[key] : loads[app.table.chosen]?.[column]) || usual);
      }
      app.sliders.follow();
    },

    /* As if it were typed, and with no pause. */
    enter(control, text, options) {
      control.value = text;
      unreported.add(control);
      app.editor.propose({}, options);
    },
  };

  const report = () => unreported.size && app.editor.propose({});

  function finish() {
    report();
    app.editor.endStep();
  }

  document.addEventListener("input", ({ target }) => {
    if (!target.matches(CONTROLS) || !app.editor.draft) return;
    unreported.add(target);
    clearTimeout(timer);
    if (target.matches("select, [type=radio]")) return finish();
    timer = setTimeout(report, target.matches("textarea") ? LINES_PAUSE_MS : PAUSE_MS);
    if (target.matches("input")) app.editor.anticipate(typed());
  });

  document.addEventListener("focusout", ({ relatedTarget }) => {
    if (relatedTarget?.matches("[data-scale]")) report(); // a drag begins before its slider has the focus
    else finish();
  });
  document.addEventListener("keydown", ({ key, target }) => key === "Enter" && target.matches("input") && finish());
})();
