/* Runs a lesson once the Learn page is open, and shows its cases. */
(() => {
  const app = (window.loadsched ??= {});
  let requested;
  let shownLesson;

  (window.dash_clientside ??= {}).learn = {
    request(lesson, path) {
      if (!path?.startsWith(app.url("learn"))) requested = shownLesson; // so that a failed run is tried again
      else if (lesson !== requested) return { lesson: (requested = lesson), at: Date.now() };
      return dash_clientside.no_update;
    },

    wantMethod: (path, wanted) => (!wanted && path?.startsWith(app.url("method")) ? true : dash_clientside.no_update),

    /* The server needs the words only, not the charts. */
    keepFinding: (outcome) => outcome.finding,

    async showCase(key, outcome) {
      const element = document.getElementById("lesson-result");
      const shown = outcome.cases[key];
      if (!shown) return;
      app.lessonView ??= new app.View(element);
      if (outcome.finding.lesson !== shownLesson) app.lessonView.reset();
      shownLesson = outcome.finding.lesson;
      await app.lessonView.show(shown.view, app.url(`runs/${shown.run}`));
      element.dataset.case = key;
    },
  };
})();
