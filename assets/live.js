/* Sends each draft to server/live.py, one request at a time: of those that wait, only the latest is sent. */
(() => {
  const app = window.loadsched;
  const RETRY_MS = 3000;
  let waiting = null;
  let isBusy = false;
  let ahead = null; // a request that was sent before its edit was reported
  let unanswered = null;
  let retry;

  /* The answer is empty if the server refuses, and null if it is out of reach, which is worth another try. */
  async function ask(route, body) {
    const options = body && { method: "POST", headers: { "Content-Type": "application/json" }, body };
    try {
      const response = await fetch(app.url(route), options);
      if (response.ok) return await response.json();
      return response.status > 500 ? null : {};
    } catch {
      return null;
    }
  }

  function dropAhead() {
    ahead?.answer.then((answer) => answer?.job && app.Job.stop(answer.job));
    ahead = null;
  }

  async function answerTo({ draft, route }) {
    const body = JSON.stringify(draft);
    if (route === "opening") return ask(route).then((answer) => (answer?.view ? answer : ask("live", body)));
    const early = route === "live" && ahead?.body === body ? ahead.answer : null;
    if (early) ahead = null;
    dropAhead();
    return early ?? ask(route, body);
  }

  async function work() {
    isBusy = true;
    try {
      while (waiting) {
        const submission = waiting;
        waiting = null;
        const answer = await answerTo(submission);
        if (waiting && submission.mustRun && !waiting.isRunning) Object.assign(waiting, { mustRun: true, route: "live" });
        if (!answer && !waiting) retry = setTimeout(app.live.submit, RETRY_MS, (unanswered = submission));
        await app.explore.take(answer, submission, { isLatest: !waiting });
      }
    } finally {
      isBusy = false;
    }
  }

  window.addEventListener("online", () => unanswered && app.live.submit(unanswered));

  app.live = {
    get isOn() {
      return document.querySelector("#live input").checked;
    },

    /* `route` is "check", "live" or "opening". With `mustRun`, a run that is too long for Live goes to the background. */
    submit(submission) {
      clearTimeout(retry);
      unanswered = null;
      waiting = waiting?.mustRun && !submission.isRunning ? { ...submission, mustRun: true, route: "live" } : submission;
      if (!isBusy) work();
    },

    /* The server works while a field waits for more typing. Nothing is shown unless this draft is submitted. */
    anticipate(draft) {
      if (isBusy || ahead?.isOpen || !this.isOn || app.editor.check?.too_slow_for_live) return;
      dropAhead();
      const body = JSON.stringify(draft);
      const request = (ahead = { body, isOpen: true, answer: ask("live", body).finally(() => (request.isOpen = false)) });
    },
  };
})();
