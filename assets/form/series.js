/* Keeps each series' panel in step with the file that the draft uses, and sends corrections to be read. */
(() => {
  const app = window.loadsched;
  const RENDER_MS = 300; // Dash draws a panel some time after it is given one
  const OF_ONE_COLUMN = ["column", "unit", "energy", "sign", "plant_kw", "peak_kw", "tilt", "azimuth", "shares", "latitude", "longitude", "losses", "inverter_kw"];
  const PLANT_PER_PEAK = 1.2; // an array's rating over its inverter's, which is the peak
  const FOLLOWERS = ["demand", "forecast"];
  const DAYS = ["first_day", "last_day"];
  const DEVICE_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone?.replace(/^(UTC|Etc\/.*)$/, ""); // those hide the place
  const shown = {}; // by slot: the file, with its options, that the panel shows or is about to
  const jobs = {}; // by slot
  const followed = {}; // by slot: the draft's file when last seen, as JSON
  const heldBack = {}; // by slot: a panel that is yet to be drawn
  let entered; // the field in which Enter was the last key

  const slotOf = (heldId) => heldId.replace(/-held$/, "");
  const same = (one, other) => JSON.stringify(Object.entries(one).sort()) === JSON.stringify(Object.entries(other).sort());
  const held = (slot) => app.editor.draft.series[slot];
  const isInUse = (slot) => !document.getElementById(`${slot}-held`).closest("[hidden]");
  const reveal = (slot) => app.cards.reveal(document.getElementById(`${slot}-held`)); // where any question will stand
  const without = (options, keys) => Object.fromEntries(Object.entries(options).filter(([key]) => !keys.includes(key)));
  const origin = (slot) => ({ file: held(slot)?.file, days: held(slot)?.days ?? {}, scale: held(slot)?.scale });
  const amend = (slot, dropped, added, sequelOf) =>
    read(slot, { ...shown[slot], options: { ...without(shown[slot].options, dropped), ...added } }, true, sequelOf);

  /* The generation, unless it is a synthetic sky. */
  app.sunOf = ({ fields, series }) => (fields["choose.generation"] === "series" && series.generation) || null;

  /* A follower takes the days of the `sun`. With a new generation, the `others` may go along. */
  function companyOf(slot) {
    const sun = FOLLOWERS.includes(slot) ? app.sunOf(app.editor.draft) : null;
    const before = slot === "generation" ? origin(slot) : null;
    const followers = before ? FOLLOWERS.filter((other) => held(other)?.file && (isInUse(other) || other === "forecast")) : [];
    const others = Object.fromEntries(followers.map((other) => [other, origin(other)]));
    return { sun, before, others, ...zoneFor(slot) };
  }

  /* Until the user has a say in the zone, it is the device's wherever that suits all the files. */
  function zoneFor(slot) {
    const { draft } = app.editor;
    const zone = draft.fields.time_zone ?? "";
    if (!DEVICE_ZONE || !app.filled.isIn(draft, "time_zone")) return { zone };
    const beside = Object.entries(draft.series).filter(([other, series]) => other !== slot && series && isInUse(other));
    return { zone, device_zone: DEVICE_ZONE, beside: Object.fromEntries(beside) };
  }

  /* If another series has changed meanwhile, the reading would leave them on different days, so it is done again.
     One that is the `sequelOf` an edit is not wanted once that is undone. */
  function read(slot, file, adopt, sequelOf) {
    const company = companyOf(slot);
    shown[slot] = file;
    jobs[slot] ??= new app.Job(`read-${slot}`, {});
    jobs[slot].onOutcome = (outcome) => {
      if (app.editor.hasUndoneSince(sequelOf) && held(slot)?.file) queueMicrotask(() => read(slot, held(slot).file, false));
      else if (adopt && app.digest(companyOf(slot)) !== app.digest(company)) queueMicrotask(() => read(slot, file, adopt, sequelOf));
      else showReading(slot, outcome, sequelOf);
    };
    jobs[slot].start({ slot, file, adopt, ...company });
  }

  /* A new panel would take the field away from someone who has moved on to it, so it waits for them. */
  function drawPanel(slot, panel) {
    const field = document.activeElement;
    const isTyping = panel && field.matches(`#${slot}-reading input[type=text]`) && field !== entered;
    heldBack[slot] = isTyping ? panel : null;
    if (!isTyping) app.set(`${slot}-reading`, { children: panel });
  }

  function drawHeldBack() {
    for (const [slot, panel] of Object.entries(heldBack)) if (panel && !jobs[slot].running) drawPanel(slot, panel);
  }

  document.addEventListener("keydown", ({ key, target }) => {
    entered = key === "Enter" ? target : null;
    if (entered) setTimeout(drawHeldBack, RENDER_MS); // by when a changed value has begun another reading
  });
  document.addEventListener("focusout", () => setTimeout(drawHeldBack, RENDER_MS));

  function showReading(slot, { file, panel, patch, zone }, sequelOf) {
    shown[slot] = file;
    app.set(`${slot}-message`, { children: null });
    drawPanel(slot, panel);
    if (!patch) return setTimeout(() => document.querySelector(`#${slot}-reading .question`)?.scrollIntoView({ block: "nearest" }), RENDER_MS);
    Object.assign(patch.fields, app.prices.currencyWith(slot, patch.series[slot]), app.period.following(slot, patch.series[slot]));
    if (DEVICE_ZONE && app.filled.isIn(app.editor.draft, "time_zone")) Object.assign(patch.fields, app.filled.with("time_zone", zone));
    const zoneBefore = app.editor.draft.fields.time_zone;
    app.editor.propose({ ...patch, sequelOf });
    if (app.editor.draft.fields.time_zone !== zoneBefore) inAnotherZone(Object.keys(patch.series));
  }

  function goWithoutPv() {
    jobs.generation?.drop();
    shown.generation = null;
    drawPanel("generation", null);
    const demandHasAYear = isInUse("demand") && document.querySelector("#demand-reading .has-a-year");
    app.editor.propose(app.period.aYearWithoutPv(demandHasAYear));
    if (demandHasAYear) amend("demand", DAYS, { whole: "yes" }, app.editor.step);
  }

  function takeFromGeneration(slot, column) {
    const file = held("generation")?.file;
    if (!file) return app.refuse(`${slot}-message`, "The generation does not come from a file. Upload that first.");
    read(slot, { ...file, options: { ...without(file.options, [...OF_ONE_COLUMN, ...DAYS, "whole"]), ...(column && { column }) } }, true);
  }

  /* A last day alone would mean that day only, but here the first is on show beside it. */
  function withFirstDay(slot, options) {
    const first = held(slot)?.days?.first_day;
    const isNewLast = options.last_day !== shown[slot].options.last_day;
    return isNewLast && !options.first_day && first < options.last_day ? { ...options, first_day: first } : options;
  }

  /* The whole file and chosen days exclude each other. "One day" is on show even where nobody chose it. */
  function withOneExtent(options, before) {
    if (options.whole === "yes") return without(options, DAYS);
    return before.whole && !DAYS.some((key) => options[key]) ? options : without(options, ["whole"]);
  }

  /* After undo, a reload or another scenario, the draft's file may not be the one on show. */
  function follow(slot) {
    const file = JSON.stringify(held(slot)?.file ?? null);
    if (file !== (followed[slot] ?? "null") && file !== JSON.stringify(shown[slot])) {
      drawPanel(slot, null);
      shown[slot] = null;
      if (held(slot)?.file) read(slot, held(slot).file, false);
      else jobs[slot]?.drop(); // with any complaint about the panel
    }
    followed[slot] = file;
    document.getElementById(`${slot}-held`).textContent = held(slot)?.about ?? "";
  }

  /* A file that was still being read, or asked about, was meant for the scenario before. */
  app.on("replace", () => {
    for (const slot of Object.keys(jobs)) {
      if (!jobs[slot].running && JSON.stringify(shown[slot]) === JSON.stringify(held(slot)?.file)) continue;
      jobs[slot].drop();
      [shown[slot], followed[slot]] = [undefined, ""]; // so that `follow` starts afresh
    }
  });

  app.showSeries = (draft) => {
    Object.keys(draft.series).forEach(follow);
    const { demand, generation } = draft.series;
    document.getElementById("inputs").classList.toggle("demand-taken", isInUse("demand") && demand?.file?.id === generation?.file?.id);
    document.getElementById("inputs").classList.toggle("no-loads", !draft.loads.length);
    document.body.dataset.sun = app.sunOf(draft) ? "series" : app.period.hasNoPv(draft) ? "none" : "sky";
  };

  /* The example year comes with a plant size, which gives way to that of the site as it stands. */
  function withPresentPlant(file) {
    if (!file.options.plant_kw) return file;
    const { draft } = app.editor;
    const sun = app.sunOf(draft);
    const skyKw = sun ? NaN : Number(draft.fields["generation.sky.peak_kw"]?.replace(",", ".")) * PLANT_PER_PEAK;
    const rounded = skyKw > 3 ? Math.round(skyKw) : Number(skyKw.toPrecision(2));
    const plant_kw = sun?.file?.options.plant_kw ?? (rounded > 0 ? String(rounded) : file.options.plant_kw);
    return { ...file, options: { ...file.options, plant_kw } };
  }

  (window.dash_clientside ??= {}).series = {
    readNew(file, heldId) {
      const slot = slotOf(heldId);
      const { draft } = app.editor;
      const isWantedWhole = (slot === "demand" && app.period.hasNoPv(draft)) || (app.period.isTyped(draft) && !slot.endsWith("price"));
      reveal(slot);
      drawPanel(slot, null);
      read(slot, withPresentPlant({ ...file, options: { ...(isWantedWhole && { whole: "yes" }), ...file.options } }), true);
    },

    correct(_, heldId) {
      const slot = slotOf(heldId);
      const controls = dash_clientside.callback_context.inputs_list[0];
      if (!controls.length || !shown[slot]) return;
      const typed = Object.fromEntries(controls.filter(({ value }) => value).map(({ id, value }) => [id.option, value]));
      const options = withOneExtent(typed, shown[slot].options);
      if (same(options, shown[slot].options)) return;
      if (slot === "generation" && app.briefs.isZero(options.plant_kw)) return goWithoutPv();
      read(slot, { ...shown[slot], options: withFirstDay(slot, options) }, true);
    },

    pickDay([click], heldId) {
      const day = click?.points[0]?.customdata;
      if (day) amend(slotOf(heldId), ["whole", "last_day"], { first_day: day });
    },

    useSameFile: (_, heldId) => void takeFromGeneration(slotOf(heldId)),
  };

  function useAsDemand({ dataset }) {
    reveal("demand");
    app.editor.propose({ fields: { "choose.demand": "series" } });
    takeFromGeneration("demand", dataset.column);
  }

  function moveToDemand() {
    const file = shown.generation;
    reveal("demand");
    const isTheSun = held("generation")?.file?.id === file.id;
    app.editor.propose({ fields: { "choose.demand": "series", ...(isTheSun && { "choose.generation": "sky" }) }, series: isTheSun ? { generation: null } : {} });
    drawPanel("generation", null);
    read("demand", file, true);
  }

  const unfillPeriod = () => app.editor.propose({ ...app.period.unfilled(), sequelOf: app.editor.step });

  /* With no PV, the demand's file sets the period, so all of it is wanted unless days were picked. */
  function withoutPv() {
    reveal("demand");
    unfillPeriod();
    useWhole("demand");
  }

  /* The zone says where the days of a file in UTC begin, and how a meter lines up with its PV. */
  function inAnotherZone(justRead = []) {
    app.editor.propose({});
    const slots = Object.keys(shown).filter((slot) => shown[slot] && !justRead.includes(slot) && isInUse(slot));
    for (const slot of slots) if (held(slot)?.goes_by_zone) amend(slot, [], {}, app.editor.step);
  }

  /* A day that nobody picked gives way to all of the file. Nor did anybody pick one that came with the sun's. */
  function useWhole(slot) {
    const { first_day, whole } = shown[slot]?.options ?? { whole: true };
    const isTheSuns = slot !== "generation" && same(held(slot)?.days ?? {}, held("generation")?.days ?? {});
    if (isInUse(slot) && !whole && (!first_day || isTheSuns)) amend(slot, DAYS, { whole: "yes" }, app.editor.step);
  }

  /* A typed period takes its days from the file that would otherwise set it. The others follow that. */
  function inAnotherPeriod() {
    app.editor.propose({});
    if (app.period.isTyped(app.editor.draft)) useWhole(app.sunOf(app.editor.draft) ? "generation" : "demand");
  }

  document.addEventListener("change", ({ target: { dataset, value } }) => {
    if (dataset.key === "choose.generation" && value === "none") withoutPv();
    if (dataset.key === "choose.demand" && value !== "series") unfillPeriod();
    if (dataset.key === "time_zone") inAnotherZone();
    if (dataset.key?.startsWith("period.")) inAnotherPeriod();
  });

  document.addEventListener("click", ({ target }) => {
    if (target.matches(".offer.demand")) useAsDemand(target);
    if (target.matches(".offer.misplaced")) moveToDemand();
    if (target.matches(".offer.zone")) amend(target.dataset.slot, [], { zone: "UTC" });
    if (target.matches(".own-year")) amend("generation", DAYS, { whole: "yes" });
    if (target.matches(".no-pv")) goWithoutPv();
    if (target.matches(".example-year")) document.getElementById("example-year").click();
    if (target.matches(".offer.behind-pv")) amend("demand", [], { behind_pv: "yes" });
  });
})();
