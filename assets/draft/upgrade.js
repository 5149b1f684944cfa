/* Drafts that an earlier release left in the browser, in today's form. */
(() => {
  const app = window.loadsched;

  /* Release 0.2 kept a yearly total beside the series that it had drawn from it. */
  app.upgraded = (draft) => {
    const texts = draft.series?.demand?.standard?.texts;
    if (!texts) return draft;
    const total = Object.fromEntries(Object.entries(texts).map(([key, text]) => [`base_demand_kw.${key}`, text]));
    const form = draft.fields["choose.demand"] === "series" ? "total" : draft.fields["choose.demand"];
    return { ...draft, fields: { ...draft.fields, ...total, "choose.demand": form }, series: { ...draft.series, demand: null } };
  };
})();
