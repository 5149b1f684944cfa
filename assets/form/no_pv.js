/* A site with no PV. Its period is that of the demand's file, unless one is typed. */
(() => {
  const app = window.loadsched;
  const isZero = (text) => /^[0.,]*0[0.,]*$/.test(text?.trim() ?? "");
  const NONE = { "choose.generation": "none" };

  app.noPv = {
    isZero,
    /* A sky with no peak is another way to say so. */
    holdsIn: ({ fields }) =>
      fields["choose.generation"] === "none" || (fields["choose.generation"] === "sky" && isZero(fields["generation.sky.peak_kw"])),

    forAYear: (demandHasOne) => ({ fields: { ...NONE, ...app.filled.with("period.days", demandHasOne ? "" : "365") }, series: { generation: null } }),

    /* A patch with the series that sets the period takes back a year that was only filled in. */
    following(slot, patch) {
      const { draft } = app.editor;
      const isAlone = slot === "demand" && this.holdsIn(draft);
      const period = (isAlone || slot === "generation") && app.filled.isIn(draft, "period.days") ? app.filled.with("period.days", "") : {};
      return { ...patch, fields: { ...patch.fields, ...(isAlone && NONE), ...period } };
    },
  };
})();
