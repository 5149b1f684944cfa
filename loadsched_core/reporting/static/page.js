/* Brings a shared page or a report to life, and lays it out for paper when it is printed. */
document.addEventListener("DOMContentLoaded", () => {
  const element = document.getElementById("frozen-view");
  if (!element) return;
  const view = new (element.matches(".study") ? loadsched.Study : loadsched.View)(element);
  view.show(JSON.parse(document.getElementById("frozen-data").textContent), element.dataset.url ?? null);
  (element.querySelector(".grounds") ?? element.querySelector(".verdict")).after(document.querySelector(".premises"));

  // Print styles apply too late for a chart to follow them, so the page takes the paper's width first.
  for (const [event, printing] of [["beforeprint", true], ["afterprint", false]]) {
    window.addEventListener(event, () => {
      document.documentElement.classList.toggle("printing", printing);
      view.draw();
    });
  }
});
