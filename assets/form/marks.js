/* Marks invalid fields in place, and hides those that do not apply. */
(() => {
  const app = window.loadsched;
  const CONTROL = "input[type=text], select, textarea";
  let ofLoads = [];

  function markPlace(element, marks) {
    const error = element.querySelector(":scope > .error");
    const message = marks.map((mark) => mark.message).join("\n");
    if (error.textContent === message) return;
    error.textContent = message;
    element.classList.toggle("invalid", marks.length > 0);
    if (element.matches(".field")) element.querySelector(CONTROL).ariaInvalid = String(marks.length > 0);
    if (marks.length) app.cards.reveal(element);
  }

  /* A fault that no cell can show opens its load's editor, unless the user is at work in the table. */
  function turnToFault() {
    const first = ofLoads.find(({ row }) => row !== undefined);
    if (!first || ofLoads.some(({ row }) => row === app.table.chosen && app.loadEditor.isOpen)) return;
    if (document.activeElement.closest(".load-editor, .load-grid")) return;
    app.table.chosen = first.row;
    app.loadEditor.open();
    app.editor.propose({});
  }

  app.marks = {
    showApplicable(fields) {
      for (const element of document.querySelectorAll("[data-when]")) {
        const [key, text] = element.dataset.when.split("=");
        element.toggleAttribute("hidden", fields[key] !== text);
      }
    },

    show(marks) {
      for (const element of document.querySelectorAll("[data-place]:not(.load-table)")) {
        markPlace(element, marks.filter(({ place }) => place === element.dataset.place));
      }
      const before = JSON.stringify(ofLoads);
      ofLoads = marks.filter(({ place }) => place === "loads");
      if (JSON.stringify(ofLoads) !== before) turnToFault();
      this.showOfLoads();
      for (const card of document.querySelectorAll("[data-card]")) {
        card.classList.toggle("has-fault", Boolean(card.querySelector(".invalid:not(.slot)")));
      }
      document.querySelector(".show-invalid").classList.toggle("needed", marks.some(({ place }) => place));
      const unplaced = marks.filter(({ place }) => !place).map(({ message }) => message);
      document.querySelector(".unplaced-errors").textContent = unplaced.join(" ");
    },

    /* Those of the load in the editor stand at its fields, and the rest under the table. */
    showOfLoads() {
      const inEditor = ofLoads.filter(({ row }) => app.loadEditor.isOpen && row === app.table.chosen);
      for (const control of document.querySelectorAll(".load-editor [data-column]")) {
        markPlace(control.parentElement, inEditor.filter(({ column }) => column === control.dataset.column));
      }
      markPlace(document.querySelector(".load-table"), ofLoads.filter((mark) => !inEditor.includes(mark)));
      app.table.mark(ofLoads);
    },

    focusFirst() {
      const place = document.querySelector(":is([data-place], .load-editor .field).invalid");
      app.cards.reveal(place);
      place?.querySelector(":scope > .error").scrollIntoView({ block: "center", container: "nearest" });
      if (place?.matches(".field")) place.querySelector(CONTROL).focus();
    },
  };

  app.on("check", (check) => {
    app.marks.show(check.marks);
    if (check.run) app.marks.focusFirst();
  });

  document.addEventListener("click", ({ target }) => target.matches(".show-invalid") && app.marks.focusFirst());
})();
