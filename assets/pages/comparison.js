/* Which run a new one is compared with, and whether a new weight made a difference. Outcomes are those of
   server/live.py, each with the `draft` that it was run from, where that is known. */
(() => {
  const app = window.loadsched;
  const COVERED = "Penalties can cover for each other: see Learn.";
  let settled = null; // the outcome that was on show when the present edit began
  let earlier = null; // what that was compared with
  let given = null; // the latest draft that came whole, such as an example

  function weightsChanged({ steering: before }, { steering: now }) {
    if (!before || before.others !== now?.others || before.decided !== now.decided) return 0;
    return now.weights.filter((weight, index) => weight !== before.weights[index]).length;
  }

  app.comparison = {
    /* A half-typed number, or a slider on its way, is no step of Undo. Nor is anything compared with it. */
    baseFor(outcome, shown) {
      if (shown && (!shown.draft || app.editor.isStep(shown.draft))) {
        if (shown.key !== settled?.key) earlier = settled;
        settled = shown;
      }
      return outcome.key === settled?.key ? earlier : settled;
    },

    remarkOn(outcome, base) {
      const count = base && outcome.draft !== given ? weightsChanged(base, outcome) : 0;
      if (!count) return "";
      const idle = app.editor.check?.idle_weights;
      return `${count > 1 ? "Those weights tip" : "That weight tips"} no decision here${idle ? `: ${idle}.` : `. ${COVERED}`}`;
    },
  };

  app.on("replace", () => (given = app.editor.draft));
})();
