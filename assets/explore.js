/* Shows the run's result, and says when it no longer matches the inputs. */
(() => {
  const app = (window.loadsched ??= {});

  function named([first, ...others]) {
    return first ? `“${first}”${others.length ? ` and ${others.length} more` : ""}` : "the inputs";
  }

  function staleness(check, outcome, running) {
    if (!check || check.key === outcome?.key) return "";
    if (check.marks.length) return `${outcome ? "Out of date: correct" : "Correct"} ${named(check.names)}.`;
    if (!outcome) return "";
    if (running) return "Out of date: running…";
    return check.too_slow_for_live ? "Out of date: too long a run for Live. Press Run." : "Out of date: press Run.";
  }

  (window.dash_clientside ??= {}).explore = {
    async showResult(outcome) {
      app.memory.write("loadsched-run", outcome.run);
      app.exploreView ??= new app.View(document.getElementById("result"));
      await app.exploreView.show(outcome.view, app.url(`runs/${outcome.run}`));
      app.offerToShare("run", outcome.run, outcome.title);
      document.getElementById("result").dataset.run = outcome.run;
      return outcome.title;
    },

    showMarks(check) {
      app.marks.show(check.marks);
      if (check.run) app.marks.focusFirst();
    },

    markStale(check, outcome, running) {
      const message = staleness(check, outcome, running);
      document.querySelector(".explore").classList.toggle("stale", message !== "");
      document.getElementById("out-of-date").textContent = message;
    },
  };
})();
