// The browser's side of a background job: the latest request wins, and every end is shown.
// A job's components are found by its name, as in layouts/job.py.
(() => {
  "use strict";

  const LOST = "The server did not answer. Your inputs are kept: check your connection and try again.";
  const TOO_LARGE = "That is more than this server accepts at once. Use a smaller file.";
  const SILENCE_MS = 30000; // between two polls of a running job
  const FIRST_SILENCE_MS = 180000; // a large request may take long to send
  const FAILED_MS = 1500;

  const current = new Map(); // job name -> { id, watchdog }

  const write = (name, store, data) => window.dash_clientside.set_props(`${name}-${store}`, { data });
  const part = (name, className) => document.getElementById(name)?.querySelector(`.job-${className}`);

  function randomId() {
    const bytes = crypto.getRandomValues(new Uint8Array(16));
    return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
  }

  // Progress is drawn straight into the page: a Dash update for each would compete with the charts.
  function drawProgress(name, { fraction, text }) {
    const bar = part(name, "bar");
    if (!bar) return;
    if (fraction === null) bar.removeAttribute("value");
    else bar.value = fraction;
    part(name, "text").textContent = text || "Running…";
  }

  function drawState(name, running, message = "", bad = false) {
    const panel = part(name, "progress");
    if (!panel) return;
    if (panel.hidden === running) write(name, "running", running);
    panel.hidden = !running;
    part(name, "message").textContent = message;
    part(name, "message").classList.toggle("bad", bad);
  }

  function expectNews(name, withinMs) {
    const job = current.get(name);
    clearTimeout(job.watchdog);
    job.watchdog = setTimeout(() => drawState(name, false, LOST, true), withinMs);
  }

  function forget(name) {
    clearTimeout(current.get(name)?.watchdog);
    current.delete(name);
  }

  function withdraw(name) {
    if (!current.has(name)) return;
    navigator.sendBeacon(window.loadsched.url(`jobs/${current.get(name).id}/stop`));
    forget(name);
  }

  function start(request, name) {
    if (!request) return;
    withdraw(name);
    const id = randomId();
    current.set(name, { id });
    expectNews(name, FIRST_SILENCE_MS);
    write(name, "ticket", { id, request });
    drawProgress(name, { fraction: null, text: "Starting…" });
    drawState(name, true);
  }

  function advance(news, name) {
    if (!news || news.id !== current.get(name)?.id) return;
    expectNews(name, SILENCE_MS);
    drawProgress(name, news);
    drawState(name, true);
  }

  // Dash calls this once the background callback is over, even if its request failed.
  function settle(ticket, reply, name) {
    if (!current.has(name)) return;
    if (reply?.id !== current.get(name).id) return expectNews(name, FAILED_MS);
    forget(name);
    if (reply.outcome) write(name, "outcome", reply.outcome);
    drawState(name, false, reply.message, "message" in reply);
  }

  function cancel(clicks, name) {
    if (!current.has(name)) return;
    withdraw(name);
    drawState(name, false, "The run was cancelled.");
  }

  window.addEventListener("pagehide", () => [...current.keys()].forEach((name) => cancel(1, name)));

  const failureNotice = () => document.getElementById("failure-notice");

  function showFailure(text) {
    if (failureNotice()) window.dash_clientside.set_props(failureNotice().id, { children: text });
  }

  // A failure outside a job stays up until the user does something else.
  document.addEventListener("click", (event) => {
    if (failureNotice()?.textContent && !failureNotice().contains(event.target)) showFailure(null);
  });

  function noteAnswer(response) {
    if (!response.ok) showFailure(response.status === 413 ? TOO_LARGE : LOST);
    else if (failureNotice()?.textContent === LOST) showFailure(null);
  }

  // Dash tells only the console when an ordinary callback's request fails, and has no hook for that.
  const plainFetch = window.fetch;
  window.fetch = (url, options) => {
    const answer = plainFetch(url, options);
    const isCallback = String(url).includes("_dash-update-component");
    const isJob = /^{"output":"[^"]*-job-reply\./.test(options?.body);
    if (isCallback && !isJob) answer.then(noteAnswer, () => showFailure(LOST));
    return answer;
  };

  window.dash_clientside = { ...window.dash_clientside, job: { start, advance, settle, cancel } };
})();
