/* The study pages: asks for the cost while one is on show, starts its job, and says when it is out of date. */
(() => {
  const app = (window.loadsched ??= {});
  const AXES = ["x", "y"];
  const set = (id, props) => dash_clientside.set_props(id, props);

  class StudyPage {
    constructor(name) {
      Object.assign(this, { name, root: document.querySelector(`[data-study=${name}]`), settings: {}, inputs: [] });
      this.view = new app.Study(document.getElementById(`${name}-view`), {
        onOpen: (row) => set("study-point", { data: { page: name, study: this.outcome.study, row, at: Date.now() } }),
        onChoose: () => this.offer(),
      });
      this.root.addEventListener("click", ({ target }) => target.matches(".ask > button") && this.start(target));
    }

    get isShown() {
      return location.pathname.replace(/\/$/, "") === app.url(this.name);
    }

    all(selector) {
      return [...this.root.querySelectorAll(selector)];
    }

    fill(settings) {
      Object.assign(this.settings, settings); // so that `follow` does not take this for the user's choice
      for (const [key, value] of Object.entries(settings)) set(`${this.name}-${key}`, { value, ...this.menu(key) });
    }

    /* A dropdown drops a value that is not among its options, so the chosen one always is. */
    menu(key) {
      if (!AXES.includes(key)) return {};
      const chosen = this.settings[key];
      const isListed = !chosen || this.inputs.some(({ value }) => value === chosen);
      return { value: chosen || null, options: isListed ? this.inputs : [{ label: chosen, value: chosen }, ...this.inputs] };
    }

    /* A range typed for one input means nothing for the next. */
    take(settings) {
      const changed = AXES.filter((axis) => axis in this.settings && settings[axis] !== this.settings[axis]);
      this.settings = settings;
      for (const axis of changed) this.fill({ [`${axis}_from`]: "", [`${axis}_to`]: "" });
    }

    request() {
      return { draft: app.editor.draft, settings: this.settings, runs: this.name === "compare" ? this.runs : [] };
    }

    /* All but the scenario that a question's answer depends on. */
    signature(question) {
      if (question === "kept") return JSON.stringify(this.runs.map(({ name, key }) => [name, key]));
      return question === "controllers" ? "" : JSON.stringify(this.settings);
    }

    start(button) {
      // A field may not yet have reported what was just typed.
      for (const input of this.all(".field input[type=text]")) this.settings[input.closest(".field").dataset.setting] = input.value;
      this.runs = app.kept.ticked();
      const { question } = button.parentElement.dataset;
      const asked = { question, signature: this.signature(question), settings: this.settings };
      set(`${this.name}-job-request`, { data: { ...this.request(), question, asked, at: Date.now() } });
      if (matchMedia("(max-width: 1100px)").matches) this.root.querySelector(".study-result").scrollIntoView();
    }

    /* After a reload, the last study comes back with its settings. */
    restore() {
      const earlier = app.memory.read(`loadsched-${this.name}`);
      this.restored = true;
      if (!earlier?.asked) return;
      this.fill(earlier.asked.settings);
      set(`${this.name}-job-request`, { data: { earlier } });
    }

    async show(outcome) {
      this.outcome = outcome;
      this.remember();
      this.markStale();
      set(`${this.name}-title`, { children: outcome.title });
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

    markStale() {
      if (!this.outcome) return;
      const { question, signature, keys } = this.outcome.asked;
      const stale = signature !== this.signature(question) || (question !== "kept" && !keys.includes(this.key));
      const button = this.root.querySelector(`[data-question=${question}] button`).textContent;
      const advice = this.running ? "running…" : `press “${button}”`;
      this.root.querySelector(".study-result").classList.toggle("stale", stale);
      set(`${this.name}-out-of-date`, { children: stale ? `Out of date: ${advice}` : "" });
    }

    showPlan({ costs, hints, units, invalid, inputs }) {
      this.inputs = inputs ?? this.inputs;
      for (const ask of this.all(".ask")) {
        const { text, ok } = costs[ask.dataset.question];
        Object.assign(ask.querySelector(".cost"), { textContent: text, className: ok ? "cost" : "cost refused" });
      }
      for (const field of this.all(".field")) {
        const key = field.dataset.setting;
        const id = `${this.name}-${key}`;
        field.classList.toggle("invalid", invalid.includes(key));
        field.querySelector("label").dataset.unit = units[key] ?? "";
        if (key in hints) set(id, { placeholder: hints[key] });
        if (AXES.includes(key)) set(id, { options: this.menu(key).options });
      }
    }
  }

  const pages = {};
  const pageOf = (id) => {
    const [name] = id.split("-");
    return (pages[name] ??= new StudyPage(name));
  };
  const linked = new URLSearchParams(location.search).get("study");

  (window.dash_clientside ??= {}).studies = {
    follow(path, check, kept, ...rest) {
      const page = pageOf(rest.at(-1));
      const fields = dash_clientside.callback_context.inputs_list.slice(3);
      page.take(Object.fromEntries(fields.map(({ id, value }) => [id.slice(page.name.length + 1), value ?? ""])));
      Object.assign(page, { key: check?.key, runs: app.kept.ticked(kept ?? [], check?.key ?? null) });
      page.markStale();
      if (!check || path?.replace(/\/$/, "") !== app.url(page.name)) return dash_clientside.no_update;
      if (!page.restored && !linked) page.restore();
      return { ...page.request(), questions: page.all(".ask").map((ask) => ask.dataset.question) };
    },

    showPlan: (plan, id) => pageOf(id).showPlan(plan),

    async showStudy(outcome, id) {
      if (outcome.view) await pageOf(id).show(outcome);
    },

    showRunning: (running, id) => Object.assign(pageOf(id), { running }).markStale(),

    /* A study still holds while the inputs are one of its own runs. */
    noteOpened({ page: name, key }) {
      const page = pageOf(name);
      page.outcome.asked.keys.push(key);
      page.remember();
      page.markStale();
      scrollTo(0, 0);
    },

    takeLinkFromAddress() {
      if (!location.search.includes("study=")) return dash_clientside.no_update;
      history.replaceState(null, "", location.pathname);
      return linked;
    },

    takeCopy({ settings, runs }) {
      ["compare", "sweep", "size"].map(pageOf).find((page) => page.isShown)?.fill(settings);
      if (runs.length) app.kept.adopt(runs);
    },
  };
})();
