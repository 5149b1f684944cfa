/* dcc.Upload drops a file that is too large without a word. This says so. */
(() => {
  const app = window.loadsched;

  app.refuse = (areaId, text) => {
    const notice = { namespace: "dash_html_components", type: "P", props: { className: "notice bad", children: text } };
    app.set(areaId, { children: notice });
    app.cards.reveal(document.getElementById(areaId));
  };

  function checkSize({ target, dataTransfer }) {
    const zone = target.closest?.("[data-max-bytes]");
    const file = (dataTransfer ?? target).files?.[0];
    if (!zone || !file || file.size <= Number(zone.dataset.maxBytes)) return;
    const megabytes = (bytes) => `${Math.ceil(bytes / 2 ** 20)} MB`;
    app.refuse(
      zone.dataset.message,
      `${file.name} is ${megabytes(file.size)}, and the limit is ${megabytes(zone.dataset.maxBytes)}. Export fewer days or columns.`,
    );
  }

  for (const event of ["change", "drop"]) document.addEventListener(event, checkSize, { capture: true });
})();
