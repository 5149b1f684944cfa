/* Brings a shared page or a report to life, and lays it out for paper when it is printed. */
document.addEventListener("DOMContentLoaded", () => {
  const element = document.getElementById("frozen-view");
  if (!element) return;
  const view = new (element.matches(".study") ? loadsched.Study : loadsched.View)(element);
  view.show(JSON.parse(document.getElementById("frozen-data").textContent), element.dataset.url ?? null);
  (element.querySelector(".grounds") ?? element.querySelector(".verdict")).after(document.querySelector(".premises"));
  loadsched.drawForPaper(() => view);
});
