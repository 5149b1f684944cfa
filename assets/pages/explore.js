/* Runs the draft, shows the result, and says when it no longer matches the inputs. */
(() => {
  const app = window.loadsched;
  const MEMORY_KEY = "loadsched-run";
  const OVERTAKEN = "The run of your earlier inputs has finished. Undo leads back to it.";
  let origin; // what a study said of the run that was opened from it
  let lastRun = null; // what Run last gave, which Undo leads back to
  let startedAt = null; // when Run was pressed, while the job is Run's: no edit ends it
  let shownAt = 0;
  let isPutOff = false; // whether a live run had to give way to it
  let jobDraft = null; // what the job runs, unless the page before started it
  const job = new app.Job("run", { onOutcome: takeFromJob, onText: tellWhileEmpty, onState: noteJobState });
  const isRunBusy = () => job.running && startedAt !== null;

  app.explore = {
    outcome: null,
    view: null,

    noteOrigin: (opened) => (origin = opened),

    /* A run that the page before had started is found again. */
    open(draft, { isReadyMade }) {
      startedAt = job.resume();
      if (startedAt) this.submit(draft);
      else app.live.submit({ draft, route: isReadyMade ? "opening" : "live", mustRun: true, reuse: app.memory.read(MEMORY_KEY) });
    },

    submit(draft, { run, isDragged } = {}) {
      if (run === "now") start(draft);
      else if (run || (!isRunBusy() && (job.running || app.live.isOn))) job.drop();
      const route = run === "somehow" || (!run && app.live.isOn) ? "live" : "check";
      app.live.submit({ draft, route, isDragged, mustRun: run === "somehow", isRunning: run === "now" });
    },

    /* The server's answer to a submission, or null. An overtaken one is drawn only to follow a drag. */
    async take(answer, { draft, isDragged, mustRun, isRunning, reuse }, { isLatest }) {
      if (answer?.job) (isLatest ? followLive : app.Job.stop)(answer.job, draft);
      if (!isLatest) return isDragged && answer?.view && followDrag({ ...answer, draft });
      const check = answer?.check ?? { key: null, marks: [] }; // no result is known to match what the server never saw
      const isRunAgain = check.key === lastRun?.key && check.key !== this.outcome?.key && !isRunning;
      const outcome = answer?.view ? answer : isRunAgain && lastRun;
      if (answer?.message) job.drawState(job.running, answer.message, true);
      if (mustRun && check.too_slow_for_live && !outcome) start(draft, reuse);
      app.editor.check = check;
      const drawn = outcome && show({ ...outcome, draft });
      app.tell("check", { ...check, run: Boolean(answer) && (isRunning || mustRun) });
      await drawn;
    },
  };

  /* With its own check, or a long drag would grey the charts as out of date. */
  async function followDrag(answer) {
    app.editor.check = answer.check;
    await show(answer);
    // Lets the browser paint, and take the pointer's next move. A hidden tab has no frames.
    if (!document.hidden) await new Promise(requestAnimationFrame);
  }

  /* `reuse` may be the last run of the page before, which the server still has. */
  function start(draft, reuse = null) {
    [startedAt, isPutOff, jobDraft] = [Date.now(), false, draft];
    job.start({ draft, reuse }, { memo: startedAt });
  }

  function followLive(id, draft) {
    isPutOff = isRunBusy();
    if (isPutOff) return app.Job.stop(id);
    [startedAt, jobDraft] = [null, draft];
    job.follow(id);
  }

  /* A run of earlier inputs does not take the place of one that matches the present ones. */
  function takeFromJob(outcome) {
    const key = app.editor.check?.key;
    const isOvertaken = startedAt && shownAt > startedAt && key === app.explore.outcome.key && key !== outcome.key;
    if (startedAt) lastRun = outcome;
    if (isOvertaken) queueMicrotask(() => job.drawState(false, OVERTAKEN)); // once the job has drawn its end
    else show({ ...outcome, draft: jobDraft });
  }

  /* A server's first start takes a minute, in which the page has nothing else to show. */
  function tellWhileEmpty(text) {
    if (!app.explore.outcome) document.querySelector(".explore .waiting").textContent = text || "The result appears here.";
  }

  function noteJobState() {
    if (!job.running) tellWhileEmpty("");
    markStale();
    if (job.running || !isPutOff) return;
    isPutOff = false;
    app.explore.submit(app.editor.draft);
  }

  async function show(outcome) {
    const element = document.getElementById("result");
    const base = app.comparison.baseFor(outcome, app.explore.outcome);
    [app.explore.outcome, shownAt] = [outcome, Date.now()];
    markStale();
    app.memory.write(MEMORY_KEY, outcome.run);
    document.getElementById("result-title").textContent = outcome.title;
    const view = (app.explore.view ??= new app.View(element, { aside: document.querySelector(".side-why") }));
    const remark = app.comparison.remarkOn(outcome, base);
    document.getElementById("result-origin").textContent = origin?.key === outcome.key ? origin.about : remark;
    app.kept.markShown();
    await view.show(outcome.view, app.url(`runs/${outcome.run}`), { previous: base?.view });
    if (outcome !== app.explore.outcome) return;
    app.offerToShare("run", outcome.run, outcome.title);
    element.closest(".explore").classList.add("with-result");
    element.dataset.run = outcome.run;
  }

  function named([first, ...others]) {
    return first ? `“${first}”${others.length ? ` and ${others.length} more` : ""}` : "the inputs";
  }

  const awaitsFile = ({ place }) => place?.startsWith("series.") && !app.editor.draft.series[place.replace("series.", "")];

  function staleness(check, outcome) {
    if (!check || check.key === outcome?.key) return "";
    if (check.marks.length && check.marks.every(awaitsFile)) return `Waiting for a file, or an answer about it: ${named(check.names)}.`;
    if (check.marks.length) return `${outcome ? "Out of date: correct" : "Correct"} ${named(check.names)}.`;
    if (!outcome) return "";
    if (job.running) return "Out of date: running…";
    return check.too_slow_for_live && app.live.isOn ? "Out of date: too long a run for Live. Press Run." : "Out of date: press Run.";
  }

  function markStale() {
    const message = staleness(app.editor.check, app.explore.outcome);
    document.querySelector(".explore").classList.toggle("stale", message !== "");
    document.getElementById("out-of-date").textContent = message;
  }

  /* The inputs and the "why" panel share a column, most of which goes to the one in use. */
  function shareColumn({ target }) {
    const isInInputs = target.closest?.(".inputs");
    if (isInInputs || target.closest?.("#pages")) document.querySelector(".side").classList.toggle("at-inputs", Boolean(isInInputs));
  }

  document.addEventListener("click", shareColumn);
  // A pressed button must stay under the pointer until its click.
  document.addEventListener("focusin", (event) => event.target.matches(":focus-visible") && shareColumn(event));
  app.on("check", markStale);
  app.on("page", () => {
    app.explore.view?.fitCharts();
    const isStudy = document.querySelector(".page.shown [data-study]") !== null;
    document.querySelector(".side")?.classList.toggle("on-study", isStudy); // as `:has`, it would restyle the form at each redraw
  });
})();
