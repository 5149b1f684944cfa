/* The four penalty weights. Under Auto they show the automatic values, and changing one makes them the user's own. */
(() => {
  const app = window.loadsched;
  const FORM = "choose.weights";
  const PREFIX = "controller.weights.";
  let automatic = {}; // as texts, by field

  const isAuto = (fields) => fields[FORM] !== "own";
  const isUntouched = (fields) =>
    Object.keys(automatic).every((key) => !fields[key] || fields[key] === document.querySelector(`[data-key="${key}"]`).placeholder);

  app.weights = {
    idle: null, // why they steer nothing here; empty if they may, and null until the server has said

    standIns: (fields) => (isAuto(fields) ? automatic : {}),

    /* The other fields that change with this one. */
    carriedOver(fields, key) {
      if (!isAuto(fields)) return {};
      if (key.startsWith(PREFIX)) return { ...automatic, [FORM]: "own" };
      return key === FORM && isUntouched(fields) ? automatic : {};
    },
  };

  /* They open and fold only when their effect comes or goes, so that the user's own choice lasts. */
  function fold(idle) {
    const [card, before] = [document.querySelector("[data-card=weights]"), app.weights.idle];
    const hasTurned = before === null || !before !== !idle;
    if (hasTurned && !card.contains(document.activeElement)) card.open = !idle;
    app.weights.idle = idle;
    if (idle !== before) app.cards.show(app.editor.draft);
  }

  app.on("replace", () => (app.weights.idle = null));
  app.on("check", ({ auto_weights: weights, idle_weights: idle }) => {
    if (!weights) return;
    fold(idle);
    automatic = Object.fromEntries(Object.entries(weights).map(([name, value]) => [PREFIX + name, String(Number(value.toPrecision(4)))]));
    app.fields.show(app.editor.draft);
  });
})();
