/* The editor of the load that is chosen in the table. assets/form/fields.js works its fields. */
(() => {
  const app = window.loadsched;
  const ONE_RUN = /run|once|cycle|go|[x×]/i; // enough to tell it from a plain amount
  const SET_BY_ONE_RUN = ["min_on_s", "daily_max_s", "max_starts_per_day"];
  const usual = new WeakMap(); // by field: its placeholder
  let previewed;
  let needAtFocus = null; // the row as it was when its need took the focus

  const panel = () => document.querySelector(".load-editor");

  /* Only while it is open, and only for another transient than before. */
  function preview({ power_kw, on, off }) {
    const chosen = { row: { power_kw, on, off }, number: app.table.chosen };
    if (JSON.stringify(chosen) === previewed) return;
    previewed = JSON.stringify(chosen);
    app.store("previewed-load", chosen);
  }

  function showImplied(row) {
    for (const column of SET_BY_ONE_RUN) {
      const field = panel().querySelector(`[data-column="${column}"]`);
      if (!usual.has(field)) usual.set(field, field.placeholder);
      field.placeholder = ONE_RUN.test(row.daily_min_s ?? "") ? "one run" : usual.get(field);
    }
  }

  /* By keyboard the way here leads through every row, so the load can be chosen here too. */
  function showChoice(loads) {
    const [choice, names] = [panel().querySelector(".chosen-load"), loads.map(({ name }, index) => name || `Load ${index + 1}`)];
    if (String([...choice.options].map(({ text }) => text)) !== String(names)) choice.replaceChildren(...names.map((name) => new Option(name)));
    choice.selectedIndex = app.table.chosen;
  }

  app.loadEditor = {
    isOneRun: (need) => ONE_RUN.test(need ?? ""),

    get isOpen() {
      return !panel().hidden;
    },

    open(isWanted = true) {
      panel().hidden = !isWanted;
      this.show(app.editor.draft.loads);
      app.marks.showOfLoads();
    },

    show(loads) {
      const row = loads[app.table.chosen];
      if (!row && panel().contains(document.activeElement)) document.getElementById("add-load").focus();
      if (!row) panel().hidden = true;
      document.querySelector(".load-table").classList.toggle("editing", this.isOpen);
      if (!this.isOpen) return;
      showChoice(loads);
      showImplied(row);
      preview(row);
    },

    /* A load that may run just what it needs stays so, or raising the need would always be a fault. */
    withMaximumInStep(row, before) {
      const wasExact = before?.daily_max_s && [before.daily_min_s, row.daily_max_s].every((text) => text === before.daily_max_s);
      if (!wasExact || row.daily_min_s === before.daily_min_s) return row;
      return { ...row, daily_max_s: ONE_RUN.test(row.daily_min_s) ? "" : (row.daily_min_s ?? "") };
    },

    /* A field reports at each pause, so the need is compared with what it was before the typing began. */
    carriedOver(cells) {
      if (!needAtFocus || !("daily_min_s" in cells)) return cells;
      return { daily_max_s: this.withMaximumInStep({ ...needAtFocus, ...cells }, needAtFocus).daily_max_s ?? "", ...cells };
    },
  };

  function close() {
    app.loadEditor.open(false);
    document.getElementById("add-load").focus(); // in the table, it would open the editor again
  }

  app.on("replace", () => app.loadEditor.open(false));
  document.addEventListener("click", ({ target }) => target.matches(".close-editor") && close());
  document.addEventListener("change", ({ target }) => target.matches(".chosen-load") && app.table.choose(target.selectedIndex));
  document.addEventListener("keydown", ({ key, target }) => key === "Escape" && target.closest?.(".load-editor") && close());
  document.addEventListener("focusin", ({ target }) => {
    needAtFocus = target.dataset?.column === "daily_min_s" ? app.editor.draft.loads[app.table.chosen] : null;
    if (target.closest?.(".load-grid .ag-cell") && !app.loadEditor.isOpen) app.loadEditor.open();
  });
})();
