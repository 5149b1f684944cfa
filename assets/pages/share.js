/* The Share buttons and their dialog. */
(() => {
  const app = window.loadsched;
  const offered = {}; // by kind: what its Share button would freeze
  let subject;
  let isCurrent; // whether the inputs are still those of the subject
  let worded; // the id of the result that the title and notes were written for
  const usable = new Set(); // the ids of the links that someone may have by now

  const isLocal = () => /^(localhost|.*\.localhost|127\..*|\[::1\]|0\.0\.0\.0)$/.test(location.hostname);
  const listed = () => [...document.querySelectorAll(".links [data-delete]")].map((button) => button.dataset.delete);
  const noteUsable = () => listed().forEach((id) => usable.add(id));
  /* The form's texts go along only while the result is theirs. */
  const send = (wording) => app.store("share-subject", { ...subject, ...wording, draft: isCurrent ? app.editor.draft : null, at: Date.now() });

  app.linkToCopy = new URLSearchParams(location.search).get("open");

  app.offerToShare = (kind, id, title) => {
    offered[kind] = { kind, id, title };
    document.querySelector(`[data-share=${kind}]`).classList.add("ready");
  };

  function open(button) {
    const dialog = document.querySelector(".share-dialog");
    const next = offered[button.dataset.share];
    // Words written for one result must not go out with another.
    if (next && next.id !== worded) {
      worded = next.id;
      app.set("share-title", { value: "", placeholder: next.title });
      app.set("share-notes", { value: "" });
    }
    subject = next ?? {};
    isCurrent = next && !button.closest(".stale");
    dialog.querySelector(".local-only").hidden = !isLocal();
    dialog.querySelector(".stale-only").hidden = !button.closest(".stale");
    dialog.querySelector(".wording").hidden = !next;
    noteUsable();
    // Until the server answers, the last result's link would stand where the new one is expected.
    for (const id of ["link-list", "share-message"]) app.set(id, { children: null });
    dialog.showModal();
    send();
  }

  async function copy(button) {
    getSelection().selectAllChildren(button.closest("li").querySelector("a"));
    // The clipboard interface needs https or localhost, which a classroom server may lack.
    const copied = await navigator.clipboard?.writeText(button.dataset.copy).then(() => true, () => false);
    button.textContent = copied || document.execCommand("copy") ? "Copied" : "Press Ctrl+C";
    setTimeout(() => (button.textContent = "Copy"), 2000);
  }

  /* Any of these may take an address away: a context menu, a click, or copying a selection. */
  for (const event of ["pointerdown", "click"]) {
    document.addEventListener(event, ({ target }) => target.closest(".links") && noteUsable());
  }
  document.addEventListener("copy", noteUsable);

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button");
    if (button?.matches("[data-share], .show-links")) open(button);
    else if (button?.dataset.copy) copy(button);
    else if (button?.dataset.delete && confirm("Delete this link? It stops working for everyone.")) {
      app.store("link-to-delete", button.dataset.delete);
    } else if (button?.matches(".share-dialog .close")) button.closest("dialog").close();
  });

  (window.dash_clientside ??= {}).share = {
    /* A link that was only just made, and not touched, gives way to the one with a title. */
    again: () => void send({ is_worded: true, replaces: listed().slice(0, 1).find((id) => !usable.has(id)) }),

    /* Takes `?open=<id>` out of the address, so that a reload does not undo later edits. */
    takeLinkFromAddress() {
      if (!new URLSearchParams(location.search).has("open")) return dash_clientside.no_update;
      history.replaceState(null, "", location.pathname);
      return app.linkToCopy;
    },
  };
})();
