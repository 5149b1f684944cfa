/* What a new series means for the period. One that the user typed stays as it is. */
(() => {
  const app = window.loadsched;
  const DAY_MS = 86400000;
  const YEAR_DAYS = 360; // or a little more
  const KEYS = ["period.start", "period.days"];
  const NO_PV = { "choose.generation": "none" };

  function filledIn(start, days) {
    const isFree = KEYS.every((key) => app.filled.isIn(app.editor.draft, key));
    return isFree ? { ...app.filled.with("period.start", start), ...app.filled.with("period.days", days) } : {};
  }

  /* A synthetic sky would cut a year of demand to its own day. */
  function overTheDemand({ first_day, last_day } = {}) {
    const days = (Date.parse(last_day) - Date.parse(first_day)) / DAY_MS + 1;
    return days >= YEAR_DAYS ? filledIn(first_day, String(days)) : filledIn("", "");
  }

  app.period = {
    /* A sky with no peak is another way to say so. */
    hasNoPv: ({ fields }) =>
      fields["choose.generation"] === "none" || (fields["choose.generation"] === "sky" && app.briefs.isZero(fields["generation.sky.peak_kw"])),

    isTyped: (draft) => KEYS.some((key) => draft.fields[key] && !app.filled.isIn(draft, key)),

    unfilled: () => ({ fields: filledIn("", "") }),

    aYearWithoutPv: (demandHasOne) => ({
      fields: { ...NO_PV, ...app.filled.with("period.start", ""), ...app.filled.with("period.days", demandHasOne ? "" : "365") },
      series: { generation: null },
    }),

    /* The fields that change with a slot's series. */
    following(slot, held) {
      const { draft } = app.editor;
      if (slot === "generation") return filledIn("", "");
      if (slot !== "demand" || app.sunOf(draft)) return {};
      return this.hasNoPv(draft) ? { ...NO_PV, ...filledIn("", "") } : overTheDemand(held.days);
    },
  };
})();
