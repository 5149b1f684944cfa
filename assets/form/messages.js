/* No message outlives its cause. A complaint lasts until the user moves on: to an edit, another scenario or
   another page. A note on the loads lasts until they change. */
(() => {
  const app = window.loadsched;
  let noted; // the loads that the note under the table came with

  const clear = (area) => area.firstChild && app.set(area.id, { children: null });

  function dismiss() {
    for (const area of document.querySelectorAll(".side .messages:has(.bad)")) clear(area);
    for (const slot of document.querySelectorAll(".slot")) {
      // Beside a panel it is about a value in that panel, which is still there.
      if (!slot.querySelector(".reading > *")) slot.querySelector("[id^=read-] > .job-message").textContent = "";
    }
  }

  for (const topic of ["edit", "page", "replace"]) app.on(topic, dismiss);
  app.on("noted", (loads) => (noted = loads));
  app.on("edit", () => app.editor.draft.loads !== noted && clear(document.getElementById("loads-message")));
  app.on("replace", () => clear(document.getElementById("loads-message")));
})();
