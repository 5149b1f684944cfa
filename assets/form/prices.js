/* Asks for the preview of the prices when they have changed, and typing has paused. */
(() => {
  const app = window.loadsched;
  const PAUSE_MS = 250;
  const SIDES = ["import_price", "export_price"];
  const ABOUT_PRICES = /^choose\.grid$|_price(\.|$)/;
  const TYPED_CURRENCY = "typed.grid.currency"; // while a file's stands in its field
  let previewed;
  let timer;
  let sight;

  /* Only a price that varies is drawn, so other sites never ask. */
  function pricesIn({ fields, series }) {
    if (fields["choose.grid"] !== "grid" || SIDES.every((side) => fields[`choose.${side}`] === "rate")) return null;
    return {
      fields: Object.fromEntries(Object.entries(fields).filter(([key]) => ABOUT_PRICES.test(key))),
      series: Object.fromEntries(SIDES.map((side) => [side, series[side]])),
    };
  }

  /* A file's currency is in force only while the file is. */
  function currencyOf(form, fields) {
    const [shown, ofFile] = [fields["grid.currency"], app.editor.draft.series.import_price?.currency];
    const typed = fields[TYPED_CURRENCY] ?? "";
    if (ofFile && form === "series") return { "grid.currency": ofFile, [TYPED_CURRENCY]: shown };
    return ofFile === shown && fields["choose.import_price"] === "series" ? { "grid.currency": typed } : {};
  }

  function onceInSight(act) {
    sight = new IntersectionObserver((entries, observer) => {
      if (!entries.some((entry) => entry.isIntersecting)) return;
      observer.disconnect();
      act();
    });
    sight.observe(document.getElementById("price-preview").parentElement);
  }

  app.prices = {
    preview(draft) {
      const prices = pricesIn(draft);
      if (JSON.stringify(prices) === previewed) return;
      previewed = JSON.stringify(prices);
      const ask = () => app.store("previewed-prices", prices ?? { fields: {}, series: {} });
      clearTimeout(timer);
      sight?.disconnect();
      timer = setTimeout(onceInSight, PAUSE_MS, ask); // its card is mostly folded
    },

    /* A file's currency replaces that of the file before. One that was typed stays if the file's may mean it. */
    currencyWith(slot, held) {
      const { fields, series } = app.editor.draft;
      const [shown, before, now] = [fields["grid.currency"] ?? "", series[slot]?.currency ?? "", held.currency ?? ""];
      const mayMeanIt = { $: /\$|^[A-Z]{2}D$/i, "€": /^eur/i, "£": /^gbp$/i, kr: /^[A-Z]{2}K$/i }[now]?.test(shown);
      const isOwn = shown === before || !shown || (slot === "import_price" && now && !mayMeanIt);
      if (!SIDES.includes(slot) || now === before || !isOwn) return {};
      return { "grid.currency": now, ...(shown !== before && { [TYPED_CURRENCY]: shown }) };
    },

    /* The one rate is the usual price of a timetable that is just begun. */
    carriedOver(fields, key, form) {
      if (!key.startsWith("choose.")) return {};
      const price = key.replace("choose.", "grid.");
      const isBegun = form === "timetable" && !fields[`${price}.otherwise`] && !fields[`${price}.periods`];
      return { ...(isBegun && { [`${price}.otherwise`]: fields[price] }), ...(key === "choose.import_price" && currencyOf(form, fields)) };
    },
  };
})();
