/* Runs a lesson once the Learn page is open, and shows its cases. Each lesson has the address learn/<slug>. */
(() => {
  const app = window.loadsched;
  let lessons, chosen, requested, shownLesson, outcome, view;
  let wantedDecision = null; // on which the next case is to open
  let isAwaited = false; // going back to the lesson on show runs it again, which can fail too

  const job = new app.Job("lesson", {
    onOutcome(latest) {
      [outcome, isAwaited] = [latest, false];
      app.store("lesson-finding", { ...outcome.finding, at: Date.now() }); // the server needs the words only, not the charts
    },
    onState: () => job.running || document.querySelector(".retry-lesson").scrollIntoView({ block: "nearest" }), // if it shows
  });

  function start() {
    isAwaited = true;
    job.start({ lesson: (requested = chosen) });
  }

  function request() {
    if (!app.isShown("learn")) requested = shownLesson; // so that a failed run is tried again
    else if (chosen && chosen !== requested) start();
  }

  function retry() {
    if (app.isShown("learn") && (isAwaited || chosen !== shownLesson)) start();
  }

  /* The moment that an outcome speaks of, whichever case is on show. */
  async function showMoment({ case: key, decision }) {
    const element = document.getElementById("lesson-result");
    if (element.dataset.case === key) await view.stepTo(Number(decision));
    else {
      wantedDecision = Number(decision);
      app.set("lesson-case", { value: key });
    }
    view.takeFocus(".charts");
    element.querySelector(".transport").scrollIntoView({ block: view.why.hasRoom.matches ? "nearest" : "start" });
  }

  /* The address decides. One that names no lesson is completed with the last one chosen. */
  function followAddress() {
    if (lessons && app.isShown("learn") && location.pathname.startsWith(app.url("learn"))) {
      const named = location.pathname.slice(app.url("learn/").length).replace(/\/$/, "");
      if (!lessons.has(named)) app.go(`learn/${chosen}`, { replace: true });
      else if (named !== chosen) app.set("lesson", { value: (chosen = named) });
      document.title = `${lessons.get(chosen)} · Load scheduler`;
    }
    request();
  }

  /* The list stands below the lesson, so choosing from it leaves the lesson's beginning out of sight. */
  function begin(lesson) {
    shownLesson = lesson;
    view.reset();
    if (!app.isShown("learn")) return;
    for (const scroller of [window, document.querySelector(".learn > .stack")]) scroller.scrollTo(0, 0);
  }

  window.addEventListener("online", retry);
  document.addEventListener("click", ({ target }) => {
    if (target.matches(".show-moment")) showMoment(target.dataset);
    if (target.matches(".retry-lesson") || (target.matches(".contents input") && target.value === chosen)) retry();
  });
  app.on("page", followAddress);
  app.on("page", () => view?.fitCharts());

  (window.dash_clientside ??= {}).learn = {
    choose(lesson, options) {
      const isByUser = lessons && lesson !== chosen;
      lessons = new Map(options.map(({ value, label }) => [value, label]));
      chosen = lesson;
      if (isByUser) app.go(`learn/${lesson}`);
      else followAddress();
    },

    wantMethod: (path, wanted) => (!wanted && path?.startsWith(app.url("method")) ? true : dash_clientside.no_update),

    async showCase(key) {
      const element = document.getElementById("lesson-result");
      const shown = outcome.cases[key];
      if (!shown) return;
      view ??= new app.View(element, { aside: document.querySelector(".lesson-why") });
      if (outcome.finding.lesson !== shownLesson) begin(outcome.finding.lesson);
      const [first] = Object.values(outcome.cases);
      const decision = wantedDecision ?? shown.opens_at;
      wantedDecision = null;
      app.set("lesson-setting", { children: outcome.finding.settings[key] });
      await view.show(shown.view, app.url(`runs/${shown.run}`), { previous: shown === first ? null : first.view, label: first.label });
      if (decision !== null && view.view === shown.view) await view.stepTo(decision);
      element.dataset.case = key;
    },
  };
})();
