/* The browser's side of a background job: the latest request wins, and every end is shown.
   `new loadsched.Job(name, listeners).start(request)` runs the job whose components `JobIds(name)` names. */
(() => {
  const app = window.loadsched;
  const SILENCE_MS = 30000; // between two polls of a running job
  const FIRST_SILENCE_MS = 180000; // a large request may take long to send
  const FAILED_MS = 1500;
  const jobs = new Map(); // by the id of their panel

  function randomId() {
    const bytes = crypto.getRandomValues(new Uint8Array(16));
    return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  }

  app.Job = class {
    /* `onOutcome` gets what the work returned, `onInterim` what it has found so far, and `onState` hears
       whenever `running` has changed. */
    constructor(name, { onOutcome, onInterim, onState }) {
      Object.assign(this, { panel: `${name}-job`, onOutcome, onInterim, onState, id: null, running: false });
      jobs.set(this.panel, this);
    }

    start(request) {
      this.withdraw();
      this.id = randomId();
      this.expectNews(FIRST_SILENCE_MS);
      app.store(`${this.panel}-ticket`, { id: this.id, request });
      this.drawProgress({ fraction: null, text: "Starting…" });
      this.drawState(true);
    }

    advance(news) {
      if (!news || news.id !== this.id) return;
      this.expectNews(SILENCE_MS);
      this.drawProgress(news);
      if (news.interim) this.onInterim?.(news.interim);
      this.drawState(true);
    }

    /* Dash calls this once the background callback is over, even if its request failed. */
    settle(reply) {
      if (!this.id) return;
      if (reply?.id !== this.id) return this.expectNews(FAILED_MS);
      this.forget();
      if (reply.outcome) this.onOutcome(reply.outcome);
      this.drawState(false, reply.message, "message" in reply);
    }

    cancel() {
      if (!this.id) return;
      this.withdraw();
      this.drawState(false, "The run was cancelled.");
    }

    withdraw() {
      if (this.id) navigator.sendBeacon(app.url(`jobs/${this.id}/stop`));
      this.forget();
    }

    forget() {
      clearTimeout(this.watchdog);
      this.id = null;
    }

    expectNews(withinMs) {
      clearTimeout(this.watchdog);
      this.watchdog = setTimeout(() => this.drawState(false, app.NO_ANSWER, true), withinMs);
    }

    part(name) {
      return document.getElementById(this.panel).querySelector(`.job-${name}`);
    }

    drawProgress({ fraction, text }) {
      if (fraction === null) this.part("bar").removeAttribute("value");
      else this.part("bar").value = fraction;
      this.part("text").textContent = text || "Running…";
    }

    drawState(running, message = "", bad = false) {
      this.part("progress").hidden = !running;
      this.part("message").textContent = message;
      this.part("message").classList.toggle("bad", bad);
      if (running === this.running) return;
      this.running = running;
      this.onState?.();
    }
  };

  document.addEventListener("click", ({ target }) => target.matches(".job-cancel") && jobs.get(target.closest(".job").id).cancel());
  window.addEventListener("pagehide", () => jobs.forEach((job) => job.cancel()));

  (window.dash_clientside ??= {}).job = {
    advance: (news, panel) => void jobs.get(panel)?.advance(news),
    settle: (_ticket, reply, panel) => void jobs.get(panel)?.settle(reply),
  };
})();
