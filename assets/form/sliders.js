/* The sliders under the main numbers. Each moves along round values, and types them into its field. */
(() => {
  const app = window.loadsched;
  const SLIDERS = "input[data-scale]";
  const scales = new WeakMap(); // by slider: its `stops`, and the `text` that it stands at

  const fieldOf = (slider) => slider.previousElementSibling;
  const tidy = (value) => Number(value.toPrecision(6));
  const roundValues = (firstPower, decades, steps) =>
    Array.from({ length: decades }, (_, decade) => steps.map((step) => tidy(step * 10 ** (firstPower + decade)))).flat();

  /* From the field's value, the values to offer. */
  const STOPS = {
    linear(value) {
      const end = value > 0 ? 2.5 * value : 20;
      const step = roundValues(Math.floor(Math.log10(end / 60)), 2, [1, 2, 5]).find((each) => each >= end / 60);
      return Array.from({ length: Math.ceil(end / step) + 1 }, (_, index) => tidy(index * step));
    },
    decades: () => [0, ...roundValues(-1, 8, [1, 2, 5])],
  };

  /* The field's own value is a stop too, so that a drag can end where it began. */
  function centre(slider) {
    const { value: text, placeholder } = fieldOf(slider);
    const read = parseFloat((text || placeholder).replace(",", "."));
    const value = Number.isFinite(read) && read > 1e-9 ? Math.min(read, 1e12) : 0;
    const stops = [...new Set([...STOPS[slider.dataset.scale](value), value])].sort((one, other) => one - other);
    scales.set(slider, { stops, text });
    Object.assign(slider, { max: stops.length - 1, value: stops.indexOf(value), ariaValueText: String(value) });
  }

  app.sliders = {
    follow() {
      for (const slider of document.querySelectorAll(SLIDERS)) {
        if (scales.get(slider)?.text !== fieldOf(slider).value) centre(slider);
      }
    },
  };

  let isDragged = false;

  document.addEventListener("input", ({ target }) => {
    const scale = scales.get(target);
    if (!scale) return;
    target.ariaValueText = scale.text = String(scale.stops[target.value]);
    app.fields.enter(fieldOf(target), scale.text, { isDragged });
  });

  document.addEventListener("pointerdown", ({ target }) => {
    isDragged = target.matches(SLIDERS);
    if (isDragged) app.editor.endStep();
  });
  document.addEventListener("keydown", () => (isDragged = false)); // a press that moved nothing ends with no change

  /* A slider that was left at its far end gets room to go on. */
  document.addEventListener("change", ({ target }) => {
    if (!scales.has(target)) return;
    if (isDragged) app.editor.endStep();
    isDragged = false;
    if (target.value === target.max) centre(target);
  });
})();
