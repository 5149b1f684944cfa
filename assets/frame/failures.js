/* Says when an ordinary callback, or the check of an edit, fails. Dash tells only the console if its request does, and has no hook for that. */
(() => {
  const app = window.loadsched;
  const TOO_LARGE = "That is more than this server accepts at once. Use a smaller file.";
  const REFUSED = { 400: "The server could not use what this page sent. Your inputs are kept: reload the page.", 413: TOO_LARGE };
  app.NO_ANSWER = "The server did not answer. Your inputs are kept: check your connection and try again.";

  const notice = () => document.getElementById("failure-notice");
  const show = (text) => notice() && app.set(notice().id, { children: text });

  function noteAnswer(response) {
    if (response.ok) return notice()?.textContent === app.NO_ANSWER && show(null);
    show(REFUSED[response.status] ?? app.NO_ANSWER);
  }

  const plainFetch = window.fetch;
  window.fetch = (url, options) => {
    const answer = plainFetch(url, options);
    const isCallback = /_dash-update-component|\/(live|check)$/.test(url);
    const isJob = /^{"output":"[^"]*-job-reply\./.test(options?.body); // it has a message of its own
    if (isCallback && !isJob) answer.then(noteAnswer, () => noteAnswer({ ok: false }));
    return answer;
  };

  /* A failure stays up until the user does something else. */
  document.addEventListener("click", ({ target }) => {
    if (notice()?.textContent && !notice().contains(target)) show(null);
  });
})();
