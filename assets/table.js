/* The load grid: shows the draft's rows, knows the chosen one, and takes pasted blocks. */
(() => {
  const app = (window.loadsched ??= {});
  let api;
  let previewed;
  let invalidCells = new Set();

  const tidy = (row) => Object.fromEntries(Object.entries(row).map(([key, text]) => [key, text ?? ""]));

  app.table = {
    chosen: 0,

    /* What the grid holds now, an open cell editor included. */
    rows() {
      if (!api) return null;
      api.stopEditing();
      const rows = [];
      api.forEachNode((node) => rows.push(tidy(node.data)));
      return rows;
    },

    async show(loads) {
      this.chosen = Math.max(0, Math.min(this.chosen, loads.length - 1));
      document.querySelector(".chosen-load").textContent = loads[this.chosen]?.name || "this load";
      api ?? (await connect());
      const wanted = app.editor.draft.loads;
      const held = [];
      api.forEachNode((node) => held.push(tidy(node.data)));
      // The grid edits its rows in place, so it gets copies.
      if (JSON.stringify(held) !== JSON.stringify(wanted)) api.setGridOption("rowData", structuredClone(wanted));
      api.refreshCells();
    },

    mark(marks) {
      invalidCells = new Set(marks.map(({ row, column }) => `${row} ${column}`));
      api?.refreshCells();
    },
  };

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
        api.addEventListener("cellFocused", choose);
        resolve();
      };
      attempt();
    }));
  }

  function choose({ rowIndex }) {
    if (rowIndex === null || rowIndex === app.table.chosen) return;
    app.table.chosen = rowIndex;
    app.editor.propose({}); // changes nothing, and brings the transient editor to this row
  }

  Object.assign((window.dashAgGridFunctions ??= {}), {
    isInvalid: ({ node, colDef }) => invalidCells.has(`${node.rowIndex} ${colDef.field}`),
    isChosen: ({ node }) => node.rowIndex === app.table.chosen,
  });

  (window.dashAgGridComponentFunctions ??= {}).LoadName = ({ node, value }) => {
    const colours = document.querySelector(".load-grid").dataset.colours.split(" ");
    const style = { "--load": colours[Math.min(node.rowIndex, colours.length - 1)] };
    return React.createElement("span", null, React.createElement("i", { className: "swatch", style }), value);
  };

  (window.dash_clientside ??= {}).table = {
    showColumns(group) {
      const state = api.getColumns().map((column) => ({
        colId: column.getColId(),
        hide: (column.getColDef().context?.group ?? group) !== group,
      }));
      api.applyColumnState({ state });
    },

    /* The preview is drawn only once its editor has been opened, and only for other loads than before. */
    previewed(openings, { loads }) {
      if (!openings || JSON.stringify(loads) === previewed) return dash_clientside.no_update;
      previewed = JSON.stringify(loads);
      return loads;
    },
  };

  document.addEventListener("paste", (event) => {
    const cell = document.activeElement.closest(".load-grid") && api.getFocusedCell();
    const text = event.clipboardData.getData("text/plain");
    if (!cell || (api.getEditingCells().length && !/[\t\n]/.test(text.trim()))) return;
    event.preventDefault();
    api.stopEditing(true);
    dash_clientside.set_props("pasted-loads", { data: { text, row: cell.rowIndex, column: cell.column.getColId() } });
  });
})();
