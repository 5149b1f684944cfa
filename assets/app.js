/* What the dashboard's scripts have in common. They are joined in order of name, whatever their folder:
   this and background_job.js come before all that use them as they load. */
(() => {
  const app = (window.loadsched ??= {});
  const listeners = {};

  /* Scripts tell each other directly, since Dash visits every component at each step of each callback.
     The topics are "page", "edit", "replace" (by another scenario), "check", "noted" and "kept". */
  app.on = (topic, listener) => (listeners[topic] ??= []).push(listener);
  app.tell = (topic, news) => listeners[topic]?.forEach((listener) => listener(news));

  app.set = (id, props) => dash_clientside.set_props(id, props);
  app.store = (id, data) => app.set(id, { data });
  app.url = (path) => JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix + path;

  /* Tells values apart without keeping them (FNV-1a). */
  app.digest = (value) => {
    const text = JSON.stringify(value);
    let hash = 0x811c9dc5;
    for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
    return `${text.length}:${hash}`;
  };

  /* Storage can be full or forbidden. Then work goes on, and is only not remembered. */
  app.memory = {
    read(key) {
      try {
        return JSON.parse(sessionStorage.getItem(key) ?? localStorage.getItem(key));
      } catch {
        return null;
      }
    },
    /* Each tab keeps its own copy, and a new tab starts from the latest. */
    write(key, value, { thisTabOnly = false } = {}) {
      try {
        const text = JSON.stringify(value);
        sessionStorage.setItem(key, text);
        if (!thisTabOnly) localStorage.setItem(key, text);
      } catch {}
    },
  };
})();
