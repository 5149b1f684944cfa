/* The load grid: shows the draft's rows, knows the chosen one, and takes pasted blocks. */
/* global dash_ag_grid, React */
(() => {
  const app = window.loadsched;
  const PAPERS = ["on", "off", "min_on_s", "min_off_s"];
  const IN_BRIEF = "daily_min_s"; // typed as the need, and shown with all else that is set
  let api;
  let agreed; // as JSON, the rows that grid and draft last had in common
  let briefed; // all that the column in brief was last drawn from
  let marked = [];

  const tidy = (row) => Object.fromEntries(Object.entries(row).map(([key, text]) => [key, text ?? ""]));
  const shownColumns = (draft) => ["name", "power_kw", ...(app.briefs.isPapersCase(draft) ? PAPERS : [IN_BRIEF])];

  app.table = {
    chosen: 0,

    closeCell: () => api?.stopEditing(),

    /* The grid's rows, if a cell was changed since they last agreed with the draft. */
    takeEdits() {
      if (!agreed) return null;
      const [before, rows] = [JSON.parse(agreed), []];
      api.forEachNode(({ data }) => rows.push(tidy(Object.assign(data, app.loadEditor.withMaximumInStep(withDeadline(data, before[rows.length]), before[rows.length])))));
      if (JSON.stringify(rows) === agreed) return null;
      agreed = JSON.stringify(rows);
      return rows;
    },

    async show(loads) {
      this.chosen = Math.max(0, Math.min(this.chosen, loads.length - 1));
      document.querySelector(".load-grid").style.setProperty("--rows", loads.length);
      app.loadEditor.show(loads);
      api ?? (await connect());
      const { draft } = app.editor;
      const wanted = JSON.stringify(draft.loads);
      if (wanted !== agreed) fill(JSON.parse((agreed = wanted))); // copies: it edits in place
      showColumns(draft);
      if (briefed !== (briefed = wanted + draft.fields["controller.kind"])) api.refreshCells({ columns: [IN_BRIEF], force: true });
      api.refreshCells();
    },

    choose(row) {
      if (row === this.chosen) return;
      app.editor.propose({}); // what was typed in the load's editor belongs to the row before
      this.chosen = row;
      app.editor.propose({}); // changes nothing, and brings that editor to this row
      app.marks.showOfLoads();
    },

    showAdded() {
      app.loadEditor.open();
      api?.ensureIndexVisible(this.chosen);
      api?.setFocusedCell(this.chosen, "name");
    },

    mark(marks) {
      marked = marks;
      api?.refreshCells();
    },
  };

  /* New rows would take the focus from a cell, so those that are there are rewritten where they can be. */
  function fill(rows) {
    if (rows.length !== api.getDisplayedRowCount()) return api.setGridOption("rowData", rows);
    api.forEachNode(({ data }, index) => {
      for (const key of Object.keys(data)) delete data[key];
      Object.assign(data, rows[index]);
    });
  }

  /* A need may be typed as its cell shows it. */
  function withDeadline(row, before) {
    if (row.daily_min_s === before?.daily_min_s) return row;
    const [, need, deadline] = row.daily_min_s?.match(/^(?:at least )?(.+?)(?: by (\d[^,]*))?$/i) ?? [];
    return need && need !== row.daily_min_s ? { ...row, daily_min_s: need, ...(deadline && { deadline }) } : row;
  }

  function showColumns(draft) {
    const wanted = shownColumns(draft);
    const wrong = api.getColumns().filter((column) => wanted.includes(column.getColId()) !== column.isVisible());
    if (wrong.length) api.applyColumnState({ state: wrong.map((column) => ({ colId: column.getColId(), hide: column.isVisible() })) });
  }

  /* The grid loads after the page, on a slow line much later. */
  let connecting;
  function connect() {
    return (connecting ??= new Promise((resolve) => {
      const attempt = async () => {
        try {
          api = await dash_ag_grid.getApiAsync("loads");
        } catch {
          return setTimeout(attempt, 500);
        }
        // A touch screen has no keys with which to type over a cell.
        api.setGridOption("singleClickEdit", matchMedia("(pointer: coarse)").matches);
        api.addEventListener("cellFocused", ({ rowIndex }) => rowIndex !== null && app.table.choose(rowIndex));
        api.addEventListener("cellValueChanged", () => app.editor.propose({})); // the editor takes the edits
        resolve();
      };
      attempt();
    }));
  }

  const isAt = (column, field) => column === field || (field === IN_BRIEF && !["name", "power_kw"].includes(column));

  Object.assign((window.dashAgGridFunctions ??= {}), {
    isInvalid: ({ node, colDef }) => marked.some(({ row, column }) => row === node.rowIndex && isAt(column, colDef.field)),
    isChosen: ({ node }) => node.rowIndex === app.table.chosen,
    transientInBrief: ({ value }) => app.briefs.transient(value),
  });

  Object.assign((window.dashAgGridComponentFunctions ??= {}), {
    LoadName({ node, value }) {
      const colours = document.querySelector(".load-grid").dataset.colours.split(" ");
      const style = { "--load": colours[node.rowIndex % colours.length] };
      return React.createElement("span", null, React.createElement("i", { className: "swatch", style }), value);
    },

    LoadInBrief({ data }) {
      const { text, more, all } = app.briefs.ofLoad(data, app.editor.draft.fields);
      const parts = [["brief", text], ["more", more]].map(([className, words]) => React.createElement("span", { className }, words));
      return React.createElement("span", { className: "in-brief", title: all }, ...parts);
    },
  });

  /* Where a paste goes: to the cell that has the focus, or to the start of an empty table. */
  function pastedAt(text) {
    const focus = document.activeElement;
    const isBlock = /[\t\n]/.test(text.trim());
    if (!app.editor.draft.loads.length) {
      const isNear = focus.closest("[data-card=loads]") || (focus === document.body && isBlock && document.querySelector(".side").checkVisibility());
      return isNear && { row: 0, column: "name" };
    }
    const cell = focus.closest(".load-grid") && api.getFocusedCell();
    return cell && (isBlock || !api.getEditingCells().length) && { row: cell.rowIndex, column: cell.column.getColId() };
  }

  document.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    const place = app.editor.draft && pastedAt(text);
    if (!place) return;
    event.preventDefault();
    api?.stopEditing(true);
    app.editor.propose({});
    const { draft } = app.editor;
    app.store("pasted-loads", { text, ...place, columns: shownColumns(draft), loads: draft.loads, at: Date.now() });
  });
})();
