/* Print styles apply too late for a chart to follow them, so the page takes the paper's width first.
   `viewOnShow` gives the view to draw at that width, if there is one. */
(window.loadsched ??= {}).drawForPaper = (viewOnShow) => {
  for (const [event, printing] of [["beforeprint", true], ["afterprint", false]]) {
    addEventListener(event, () => {
      const view = viewOnShow();
      document.documentElement.classList.toggle("printing", printing && Boolean(view));
      view?.draw();
    });
  }
};
