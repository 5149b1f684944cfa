/* Add load and New each ask which kind, in a row of buttons that the one before it opens. */
(() => {
  const app = window.loadsched;
  const BLANK_LOAD = { power_kw: "1", on: "instant", off: "instant" };

  /* By the id of the button that opens them. */
  const CHOICES = {
    "add-load": {
      row: ".appliances",
      take: (name) => (name ? app.store("added-appliance", { name, at: Date.now() }) : app.editor.propose({ added: BLANK_LOAD })),
    },
    "new-scenario": { row: ".site-kinds", take: (kind) => app.store("new-kind", { kind, at: Date.now() }) },
  };

  const openerOf = (element) => Object.keys(CHOICES).find((id) => element.closest?.(CHOICES[id].row));

  function offer(id, isOpen) {
    const [opener, row] = [document.getElementById(id), document.querySelector(CHOICES[id].row)];
    row.hidden = !isOpen;
    opener.ariaExpanded = String(isOpen);
    (isOpen ? row.querySelector("button") : opener).focus();
  }

  document.addEventListener("click", ({ target }) => {
    if (Object.hasOwn(CHOICES, target.id)) offer(target.id, target.ariaExpanded !== "true");
    const [id, button] = [openerOf(target), target.closest("button")];
    if (!id || !button) return;
    offer(id, false);
    CHOICES[id].take(button.value);
  });

  /* An edit elsewhere is an answer too. */
  app.on("edit", () => {
    document.querySelector(".site-kinds").hidden = true;
    document.getElementById("new-scenario").ariaExpanded = "false";
  });

  document.addEventListener("keydown", ({ key, target }) => key === "Escape" && openerOf(target) && offer(openerOf(target), false));
})();
