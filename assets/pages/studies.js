/* The study pages: asks for the cost while one is on show, starts its job, and says when it is out of date. */
(() => {
  const app = window.loadsched;
  const AXES = ["x", "y"];
  const MENUS = [...AXES, "like"]; // whose options depend on the scenario
  const ON_ITS_OWN_SUN = "with the sun from before you opened the run with no PV";

  let awaited = app.linkToCopy ? "copy" : null; // or "run": a study's own scenario, for which its settings still hold

  let checked; // the draft that the editor's check is of: after an edit, that lags

  class StudyPage {
    constructor(name) {
      Object.assign(this, { name, root: document.querySelector(`[data-study=${name}]`), settings: {}, menus: {} });
      this.chosenLoads = new app.ChosenLoads(MENUS);
      this.view = new app.Study(document.getElementById(`${name}-view`), {
        onOpen: (row) => this.open(row),
        onChoose: () => this.offer(),
      });
      this.interim = new app.Study(this.root.querySelector(".interim"));
      this.job = new app.Job(name, {
        onOutcome: (outcome) => outcome.view && this.show(outcome),
        onInterim: (interim) => this.showInterim(interim),
        onState: () => this.markStale(),
      });
      this.root.addEventListener("click", ({ target }) => target.matches(".ask > button") && this.start(target));
    }

    get isShown() {
      return app.isShown(this.name);
    }

    all(selector) {
      return [...this.root.querySelectorAll(selector)];
    }

    open(row) {
      awaited = "run";
      // Its run takes the place of the present inputs, so if those are compared they must be kept.
      const keepsRuns = this.outcome.asked.question === "kept" && !this.isStale && app.kept.ticked().some(({ name }) => name === null);
      app.store("study-point", { page: this.name, study: this.outcome.study, row, keepsRuns, at: Date.now() });
    }

    /* What was set for one site means nothing for the next. */
    clear() {
      this.chosenLoads.reset();
      this.suggested = {};
      const set = Object.keys(this.settings).filter((key) => this.settings[key]);
      this.fill(Object.fromEntries(set.map((key) => [key, ""])));
    }

    fill(settings) {
      Object.assign(this.settings, settings); // so that `take` does not take this for the user's choice
      for (const [key, value] of Object.entries(settings)) app.set(`${this.name}-${key}`, { value, ...this.menu(key) });
    }

    /* A dropdown drops a value that is not among its options, so the chosen one always is. */
    menu(key) {
      if (!MENUS.includes(key)) return {};
      const [chosen, listed = []] = [this.settings[key], this.menus[key]];
      const isListed = !chosen || listed.some(({ value }) => value === chosen);
      return { value: chosen || null, options: isListed ? listed : [{ label: chosen, value: chosen }, ...listed] };
    }

    /* A range typed for one input means nothing for the next. */
    take(settings) {
      const changed = AXES.filter((axis) => axis in this.settings && settings[axis] !== this.settings[axis]);
      this.settings = settings;
      for (const axis of changed) this.fill({ [`${axis}_from`]: "", [`${axis}_to`]: "" });
      this.follow();
    }

    /* After any change that a study depends on. */
    follow() {
      if (app.editor.check && !this.restored) this.resume();
      if (app.editor.check && this.isShown && !this.restored && !app.linkToCopy) this.restore();
      this.followLoads();
      this.markStale();
      if (!app.editor.check || !this.isShown) return;
      app.store(`${this.name}-plan-request`, { ...this.request(), questions: this.all(".ask").map((ask) => ask.dataset.question) });
    }

    followLoads() {
      if (app.editor.draft) this.fill(this.chosenLoads.follow(this.settings, app.editor.draft.loads));
    }

    /* With the loads that they were chosen among. */
    refill({ settings, loads }) {
      this.chosenLoads.reset(loads);
      this.fill(settings);
    }

    /* A run with no PV has no sun to scale, so while it is the inputs, its study keeps to those that it had. */
    get standIn() {
      const standIn = this.outcome?.asked.standIn;
      const sizesPv = this.settings.pv_from || this.settings.pv_to;
      const isPresent = standIn?.key === app.editor.check?.key && checked === app.editor.draft;
      return sizesPv && isPresent ? standIn : undefined;
    }

    request() {
      return { draft: this.standIn?.draft ?? app.editor.draft, settings: this.settings, runs: this.name === "compare" ? app.kept.ticked() : [] };
    }

    /* All but the scenario that a question's answer depends on. */
    signature(question, presentKey) {
      if (question === "kept") return JSON.stringify(app.kept.ticked(presentKey).map(({ name, key }) => [name, key]));
      return question === "controllers" ? "" : JSON.stringify(this.chosenLoads.asChosen(this.settings));
    }

    start(button) {
      // A field may not yet have reported what was just typed.
      for (const input of this.all(".field input[type=text]")) this.settings[input.closest(".field").dataset.setting] = input.value;
      // The input that is suggested depends on the site, and opening a point must not swap it for another.
      if (this.suggested?.x && !this.settings.x) this.fill({ x: this.suggested.x });
      const [{ question }, { loads }] = [button.parentElement.dataset, app.editor.draft];
      this.chosenLoads.reset(loads);
      const asked = { question, signature: this.signature(question), settings: this.settings, loads, standIn: this.standIn };
      this.showInterim(null);
      this.lastAsked = this.standing();
      this.job.start({ ...this.request(), question, asked }, { memo: asked });
      if (matchMedia("(max-width: 1100px)").matches) this.root.querySelector(".study-result").scrollIntoView();
    }

    /* A study that was running before a reload goes on, whichever page is on show. */
    resume() {
      const asked = this.job.resume();
      this.restored = Boolean(asked);
      if (asked) this.refill(asked);
    }

    /* After a reload, the last study comes back with its settings. */
    restore() {
      const earlier = app.memory.read(`loadsched-${this.name}`);
      this.restored = true;
      if (!earlier?.asked) return;
      this.refill(earlier.asked);
      this.job.start({ earlier });
    }

    /* It stands in for the last result, and outlasts a job that is stopped, until the question changes. */
    showInterim(interim) {
      if (interim?.key === this.interimKey) return;
      this.interimKey = interim?.key;
      if (interim) this.lastAsked ??= this.standing(); // a job that was resumed
      this.root.querySelector(".study-result").classList.toggle("unfinished", Boolean(interim));
      if (interim) this.interim.show(interim.view);
      else this.interim.clear();
    }

    async show(outcome) {
      this.outcome = outcome;
      this.showInterim(null);
      this.remember();
      this.markStale();
      if (this.standIn) this.follow(); // after a reload, the cost was asked for without it
      document.getElementById(`${this.name}-title`).textContent = outcome.title;
      await this.view.show(outcome.view, app.url(`studies/${outcome.study}`));
      this.offer();
      this.view.root.dataset.shown = outcome.study;
    }

    remember() {
      app.memory.write(`loadsched-${this.name}`, { study: this.outcome.study, asked: this.outcome.asked });
    }

    offer() {
      app.offerToShare(this.name, `${this.outcome.study}:${this.view.chosen}`, this.outcome.title);
    }

    standing() {
      return JSON.stringify([app.editor.draft, this.settings]);
    }

    get isStale() {
      const { question, signature, keys } = this.outcome.asked;
      const isOfInputs = question === "kept" || keys.includes(app.editor.check?.key) || Boolean(this.standIn);
      return signature !== this.signature(question) || !isOfInputs;
    }

    markStale() {
      if (this.interimKey && !this.job.running && this.lastAsked !== this.standing()) this.showInterim(null);
      if (!this.outcome) return;
      const [{ question }, stale] = [this.outcome.asked, this.isStale];
      const button = this.root.querySelector(`[data-question=${question}] button`).textContent;
      const advice = this.job.running ? "running…" : `press “${button}”`;
      this.root.querySelector(".study-result").classList.toggle("stale", stale);
      document.getElementById(`${this.name}-out-of-date`).textContent = stale ? `Out of date: ${advice}` : "";
    }

    showPlan({ costs, labels, hints, units, menus, suggested, invalid, unused, wants_a_year }) {
      this.suggested = suggested;
      this.root.classList.toggle("wants-a-year", wants_a_year);
      Object.assign(this.menus, menus);
      for (const ask of this.all(".ask")) {
        const { text, ok, button } = costs[ask.dataset.question];
        if (button) ask.querySelector("button").textContent = button;
        Object.assign(ask.querySelector(".cost"), { textContent: ok && this.standIn ? `${text}, ${ON_ITS_OWN_SUN}` : text, className: ok ? "cost" : "cost refused" });
      }
      for (const field of this.all(".field")) {
        const key = field.dataset.setting;
        const id = `${this.name}-${key}`;
        field.classList.toggle("invalid", invalid.includes(key));
        field.classList.toggle("unused", unused.includes(key));
        field.querySelector("label").dataset.unit = units[key] ?? "";
        if (key in labels) field.querySelector("label").firstChild.nodeValue = labels[key];
        if (key in hints) app.set(id, { placeholder: hints[key] });
        if (MENUS.includes(key)) app.set(id, { options: this.menu(key).options });
      }
      this.markStale(); // it names the button
    }
  }

  const pages = {};
  const pageOf = (id) => {
    const [name] = id.split("-");
    return (pages[name] ??= new StudyPage(name));
  };

  app.on("check", () => (checked = app.editor.draft));

  for (const topic of ["page", "check", "kept"]) app.on(topic, () => Object.values(pages).forEach((page) => page.follow()));

  app.on("edit", () => Object.values(pages).forEach((page) => page.followLoads()));

  app.on("replace", () => {
    if (!awaited) Object.values(pages).forEach((page) => page.clear());
    if (awaited === "copy") Object.values(pages).forEach((page) => page.chosenLoads.reset());
    awaited = null;
  });

  app.drawForPaper(() => Object.values(pages).find((each) => each.isShown)?.view);

  (window.dash_clientside ??= {}).studies = {
    takeSettings(...values) {
      const page = pageOf(values.at(-1));
      const fields = dash_clientside.callback_context.inputs_list;
      page.take(Object.fromEntries(fields.map(({ id, value }) => [id.slice(page.name.length + 1), value ?? ""])));
    },

    showPlan: (plan, id) => pageOf(id).showPlan(plan),

    /* A study still holds while the inputs are one of its own runs. */
    noteOpened({ page: name, key, about, runs, ownDraft }) {
      app.explore.noteOrigin({ key, about });
      const page = pageOf(name);
      if (runs.length) {
        app.kept.adopt(runs);
        page.outcome.asked.signature = page.signature("kept", key);
      }
      page.outcome.asked.keys.push(key);
      if (ownDraft) page.outcome.asked.standIn = { key, draft: ownDraft };
      page.remember();
      page.markStale();
      scrollTo(0, 0);
    },

    takeCopy({ settings, runs, question, key, outcome }) {
      const page = Object.values(pages).find((each) => each.isShown);
      if (runs.length) app.kept.adopt(runs);
      page?.refill({ settings });
      page?.show({ ...outcome, asked: { question, signature: page.signature(question, key), settings: page.settings, keys: [key] } });
    },
  };
})();
