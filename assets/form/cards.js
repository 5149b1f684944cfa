/* The cards of the inputs: each one's summary, which of them are open, and what an empty period comes to. */
(() => {
  const app = window.loadsched;
  const MEMORY_KEY = "loadsched-open-cards";
  const PERIOD = ["period.start", "period.days", "time_zone"];
  let isDated = true;

  const cards = () => [...document.querySelectorAll("[data-card]")];
  const write = (element, text) => element.textContent !== text && (element.textContent = text);

  /* The paper's case has no dates, and so nothing to say of them. */
  function showPeriod({ fields }) {
    const isUsed = isDated || fields["choose.grid"] !== "unstated" || PERIOD.some((key) => fields[key]);
    document.querySelector(".site .period").hidden = !isUsed;
  }

  app.cards = {
    show(draft) {
      for (const card of cards()) {
        const { text, more, all } = app.briefs.ofCard(card, draft);
        write(card.querySelector(".brief"), text);
        write(card.querySelector(".more"), more);
        if (card.firstElementChild.title !== all) card.firstElementChild.title = all;
      }
      showPeriod(draft);
    },

    /* Unfolds whatever holds the element. */
    reveal(element) {
      for (let fold = element?.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
    },

    restore() {
      const open = app.memory.read(MEMORY_KEY) ?? ["loads"];
      for (const card of cards()) card.open = open.includes(card.dataset.card);
    },
  };

  app.on("check", ({ hints }) => {
    if (!hints) return;
    isDated = PERIOD[0] in hints;
    for (const key of PERIOD) document.querySelector(`[data-key="${key}"]`).placeholder = hints[key] ?? "not set";
    showPeriod(app.editor.draft);
  });

  /* Another site is read as a whole first. */
  app.on("replace", () => cards().forEach((card) => (card.open = card.dataset.card === "loads")));

  function remember({ target }) {
    const open = cards().filter((card) => card.open).map((card) => card.dataset.card);
    if (target.dataset.card && app.editor.draft) app.memory.write(MEMORY_KEY, open, { thisTabOnly: true });
  }

  document.addEventListener("toggle", remember, { capture: true });
  document.addEventListener("dragenter", ({ target, dataTransfer }) => {
    const card = target.closest?.("[data-card]");
    if (dataTransfer.types.includes("Files") && card?.querySelector(".slot")) card.open = true;
  });
})();
