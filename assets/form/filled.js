/* Fields that the app fills in. It may change those again, but never one that the user has typed or cleared. */
(() => {
  const app = window.loadsched;
  const noteOf = (key) => `filled.${key}`;

  app.filled = {
    with: (key, text) => ({ [key]: text, [noteOf(key)]: text }),
    isIn: ({ fields }, key) => (fields[key] ?? "") === (fields[noteOf(key)] ?? ""),
  };
})();
