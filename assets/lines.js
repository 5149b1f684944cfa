/* The form's text areas. Dash's own would check and run the draft at every key, so these report after a pause. */
(() => {
  const app = window.loadsched;
  const PAUSE_MS = 500;
  const AREAS = ".field.lines textarea";
  const unreported = new Map(); // by area, its timer

  const keyOf = (area) => area.closest(".field").dataset.place;

  function report(area) {
    clearTimeout(unreported.get(area));
    app.editor.propose({}); // changes nothing itself, and has the editor take the edits
  }

  app.lines = {
    /* By field, what was typed since the last call. */
    takeEdits() {
      const areas = [...unreported.keys()];
      unreported.forEach((timer) => clearTimeout(timer));
      unreported.clear();
      return Object.fromEntries(areas.map((area) => [keyOf(area), area.value]));
    },

    show(fields) {
      for (const area of document.querySelectorAll(AREAS)) {
        const text = fields[keyOf(area)] ?? "";
        if (area.value !== text) area.value = text;
      }
    },
  };

  document.addEventListener("input", ({ target }) => {
    if (!target.matches(AREAS)) return;
    clearTimeout(unreported.get(target));
    unreported.set(target, setTimeout(report, PAUSE_MS, target));
  });

  /* The click that takes the focus may be on Save, which would read the draft before the editor has run. */
  document.addEventListener("focusout", ({ target }) => {
    if (!unreported.has(target)) return;
    const { draft } = app.editor;
    app.store("draft", { ...draft, fields: { ...draft.fields, [keyOf(target)]: target.value } });
    report(target);
  });
})();
