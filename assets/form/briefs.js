/* A card or a load in plain words. They are made of the draft's own texts, so they hold while it has a fault. */
(() => {
  const app = window.loadsched;
  const [CARD_CHARACTERS, CELL_CHARACTERS] = [48, 38]; // that fit beside the count of the rest
  const PAPERS_CELLS = ["name", "power_kw", "on", "off", "min_on_s", "min_off_s"];

  const trimmed = (text) => (text ?? "").trim();
  const isZero = (text) => /^[0.,]*0[0.,]*\s*[a-z%]*$/i.test(trimmed(text));
  const isSet = (text) => trimmed(text) !== "" && !isZero(text);
  const withUnit = (text, unit) => trimmed(text).replace(/\d$/, `$& ${unit}`).trim() || `? ${unit}`;
  const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
  const inLowerCase = (label) => label.replace(/^[A-Z](?![A-Z])/, (letter) => letter.toLowerCase());
  const ofSeries = (held) => held?.brief ?? held?.about ?? "no file yet";

  /* As many of the `main` parts as fit, a count of the rest, and all of them for a tooltip. */
  function fitted(main, minor, room) {
    const [parts, all] = [main, [...main, ...minor]].map((each) => each.filter(Boolean));
    const shown = parts.filter((_, index) => index === 0 || parts.slice(0, index + 1).join(", ").length <= room);
    return { text: shown.join(", "), more: all.length > shown.length ? `+${all.length - shown.length} more` : "", all: all.join(", ") };
  }

  function money(text, currency) {
    const amount = trimmed(text).replace(/^-?\d+[.,]\d$/, "$&0");
    const isBare = /^-?[\d.,]+$/.test(amount) && currency;
    return isBare ? (currency.length > 1 ? `${amount} ${currency}` : currency + amount) : amount;
  }

  function price(side, { take, series }) {
    const [form, currency] = [take(`choose.${side}`), take("grid.currency")];
    if (form === "series") return ofSeries(series[side]);
    if (form !== "timetable") return isSet(take(`grid.${side}`)) && money(take(`grid.${side}`), currency);
    const periods = counted(take(`grid.${side}.periods`).split("\n").filter(trimmed).length, "period");
    const usual = take(`grid.${side}.otherwise`);
    return usual ? `${money(usual, currency)} with ${periods}` : periods;
  }

  /* What each card says first. `take` gives a field's text and `choice` its label, and both count it as said. */
  const LEADS = {
    sun({ take, choice, series }) {
      if (take("choose.generation") !== "sky") return [take("choose.generation") === "none" ? "no PV" : ofSeries(series.generation)];
      const days = take("generation.sky.days") || "1";
      const sky = `synthetic, ${inLowerCase(choice("generation.sky.kind"))}`;
      return [`${withUnit(take("generation.sky.peak_kw"), "kW")} peak`, sky, days !== "1" && withUnit(days, "days")];
    },

    demand({ take, choice, series }) {
      if (take("choose.demand") === "series") return [ofSeries(series.demand)];
      if (take("choose.demand") !== "total") return [isSet(take("base_demand_kw")) ? withUnit(take("base_demand_kw"), "kW") : "none"];
      const [yearly, monthly] = [take("base_demand_kw.yearly_kwh"), take("base_demand_kw.monthly_kwh")];
      const total = monthly ? "twelve monthly totals" : withUnit(yearly, "kWh a year");
      return [total, `German ${inLowerCase(choice("base_demand_kw.profile"))} profile`];
    },

    loads: ({ loads }) => [loads.length ? loads.map(({ name }, index) => name || `Load ${index + 1}`).join(", ") : "none"],

    tariff(form) {
      const [bought, sold, peak] = [price("import_price", form), price("export_price", form), form.take("grid.demand_per_kw_month")];
      const isFree = !bought && form.take("grid.import_price");
      const peakCharge = isSet(peak) && `${money(peak, form.take("grid.currency"))} per kW of peak`;
      const rate = form.take("choose.import_price") === "rate" ? withUnit(bought || "", "per kWh") : bought;
      return [bought ? rate : (isFree ? "import is free" : "no prices, so the aim is least import"), peakCharge, sold && `export ${sold}`];
    },

    battery({ take, takeAll }) {
      const [capacity, power] = [take("battery.capacity_kwh"), take("battery.power_kw")];
      if (isZero(capacity) || isZero(power)) return takeAll(["none"]);
      const isConnected = take("choose.grid") === "grid";
      const does = (key, words) => isConnected && take(key) === "yes" && words;
      const ideal = take("battery.model") === "ideal" && "ideal";
      return [withUnit(capacity, "kWh"), withUnit(power, "kW"), ideal, does("battery.grid_charging", "charges from the grid"), does("battery.may_export", "exports")];
    },

    costs({ take }) {
      const perKwh = take("costs.battery_per_kwh");
      return [perKwh ? `${money(perKwh, take("grid.currency"))} per kWh of battery` : "for sizing by value"];
    },

    controller({ take, choice, series }) {
      const forecasts = { perfect: "perfect forecast", persistence: "no forecast", noisy: "forecast with errors" };
      return [inLowerCase(choice("controller.kind")), forecasts[take("forecast.kind")] ?? `forecast ${ofSeries(series.forecast)}`];
    },

    weights({ take, takeAll }) {
      const own = ["power", "empty", "high", "low"].map((name, index) => `C${index + 1} ${take(`controller.weights.${name}`) || "as usual"}`);
      return takeAll([app.weights.idle ? `idle, as ${app.weights.idle}` : take("choose.weights") === "own" ? own.join(", ") : "automatic"]);
    },
  };

  const controlOf = (key) => document.querySelector(`[data-key="${key}"]`);
  const labelIn = (control, text) => [...(control.options ?? [])].find(({ value }) => value === text)?.label ?? text;

  function setting(control, text) {
    const [label, unit] = [...control.labels[0].childNodes].map(({ textContent }) => textContent.trim());
    const value = control.options ? inLowerCase(labelIn(control, text)) : unit.includes(",") ? text : withUnit(text, unit);
    return `${inLowerCase(label)} ${value}`;
  }

  /* Every other field that applies and is not as usual, so that none changes a result without a word. */
  function others(card, fields, said) {
    const controls = card.querySelectorAll(".field > [data-key]:not(.field[hidden] > *)");
    return [...controls].flatMap((control) => {
      const { key } = control.dataset;
      const text = trimmed(fields[key]);
      return said.has(key) || ["", "auto", app.editor.defaults[key]].includes(text) ? [] : [setting(control, text)];
    });
  }

  function transient(text) {
    const points = trimmed(text).split(/\s*;\s*|,\s+/).filter(Boolean).map((point) => point.split(":"));
    if (points.length < 2 || points.some((point) => point.length !== 2)) return text;
    const peak = Math.max(...points.map(([, share]) => parseFloat(share.replace(",", "."))));
    return `${peak > 1 ? `${peak}× inrush` : "ramp"}, ${withUnit(points.at(-1)[0], "s")}`;
  }

  app.briefs = {
    isZero,
    transient,

    /* What a card says first, of any draft. */
    lead(name, draft, said = new Set()) {
      const take = (key) => (said.add(key), trimmed(draft.fields[key]));
      const choice = (key) => labelIn(controlOf(key), take(key) || app.editor.defaults[key]);
      const takeAll = (parts) => (Object.keys(draft.fields).forEach(take), parts);
      return LEADS[name]({ ...draft, take, choice, takeAll }).filter(Boolean);
    },

    ofCard(card, draft) {
      const said = new Set();
      const [lead, rest] = [this.lead(card.dataset.card, draft, said), others(card, draft.fields, said)];
      return rest.length === 1 ? fitted([...lead, ...rest], [], CARD_CHARACTERS) : fitted(lead, rest, CARD_CHARACTERS);
    },

    ofLoad(row, fields) {
      const cell = (key) => trimmed(row[key]);
      const said = (key, before, after = "") => isSet(row[key]) && `${before}${cell(key)}${after}`;
      const curve = (key, side) => !["", "instant"].includes(cell(key)) && (cell(key) === transient(cell(key)) ? `${side} ${cell(key)}` : transient(cell(key)).replace(",", " for"));
      const need = cell("daily_min_s");
      const isOpenEnded = !cell("daily_max_s") && !app.loadEditor.isOneRun(need);
      const main = [
        isSet(need) ? `${isOpenEnded ? "at least " : ""}${need}${said("deadline", " by ") || ""}` : "on spare sun",
        cell("days").replace(/^mon[-–]fri$/i, "weekdays"),
        cell("months"),
        cell("hours"),
        cell("daily_max_s") && cell("daily_max_s") !== need && `at most ${cell("daily_max_s")}`,
        fields["controller.kind"] === "timer" && said("timer_at", "timer at "),
        said("worth_per_kwh", "worth "),
        curve("on", "rises as"),
      ];
      const minor = [
        curve("off", "falls as"),
        cell("max_starts_per_day") && `${cell("max_starts_per_day")} starts a day`,
        said("min_on_s", "min. on "),
        said("min_off_s", "min. off "),
        said("priority", "priority "),
        said("start_cost", "start cost "),
        said("starts_on", "on at start: "),
      ];
      return fitted(main, minor, CELL_CHARACTERS);
    },

    /* Whether the paper's columns show all that there is to say. */
    isPapersCase: ({ fields, loads }) =>
      fields["choose.grid"] === "unstated" && loads.every((row) => Object.entries(row).every(([key, text]) => !text || PAPERS_CELLS.includes(key))),
  };
})();
