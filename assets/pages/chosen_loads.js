/* A study's settings name a load by its place or its name. This keeps them on that load while the table is edited. */
(() => {
  const app = window.loadsched;
  const PLACE = /^loads\[(\d+)\]/;

  const nameAt = (loads, at) => loads[at].name?.trim() || `Load ${at + 1}`;
  const placeOfName = (loads, name) => loads.findIndex((_, at) => nameAt(loads, at) === name);
  const text = (load, changes) => JSON.stringify(Object.entries({ ...load, ...changes }).filter(([, cell]) => cell).sort());

  /* Where the load at `at` has gone, or -1. Loads can share a name, so one that is another's row does not count. */
  function placeAfter(before, at, after, mayBeRenamed) {
    const rows = before.map((load) => text(load));
    const isSame = (place) => text(after[place]) === rows[at];
    const isNew = (place) => !rows.includes(text(after[place]));
    const hasItsName = (place) => isNew(place) && nameAt(after, place) === nameAt(before, at);
    const isRenamed = (place) =>
      mayBeRenamed && place === at && after.length === before.length && text(after[at], { name: "" }) === text(before[at], { name: "" });
    const places = [at, ...after.keys()].filter((place) => place < after.length);
    return [isSame, isRenamed, hasItsName].map((test) => places.find(test)).find((place) => place !== undefined) ?? -1;
  }

  /* The value that means the same among the loads `after`, or "" if its load is gone. */
  function moved(key, value, before, after, mayBeRenamed) {
    if (key !== "like" && !PLACE.test(value)) return value;
    const at = key === "like" ? placeOfName(before, value) : Number(value.match(PLACE)[1]);
    const place = before[at] ? placeAfter(before, at, after, mayBeRenamed) : -1;
    if (place < 0) return "";
    return key === "like" ? nameAt(after, place) : value.replace(PLACE, `loads[${place}]`);
  }

  const rangeOf = (key, settings) => Object.entries(settings).filter(([name]) => [`${key}_from`, `${key}_to`].includes(name));

  app.ChosenLoads = class {
    loads = null; // those that the settings refer to, if that is known
    lost = {}; // by key, a setting whose load is gone, with its range: Undo may bring it back

    constructor(keys) {
      this.keys = keys;
    }

    /* The settings that must change for these loads. */
    follow(settings, loads) {
      const before = this.loads ?? loads;
      this.loads = loads;
      return Object.assign({}, ...this.keys.map((key) => (settings[key] ? this.kept(key, settings, before) : this.found(key))));
    }

    kept(key, settings, before) {
      delete this.lost[key];
      const value = moved(key, settings[key], before, this.loads, true);
      if (value) return value === settings[key] ? {} : { [key]: value };
      const own = [[key, settings[key]], ...rangeOf(key, settings)];
      this.lost[key] = { loads: before, settings: Object.fromEntries(own) };
      return Object.fromEntries(own.map(([name]) => [name, ""]));
    }

    found(key) {
      const { loads, settings } = this.lost[key] ?? {};
      const value = loads && moved(key, settings[key], loads, this.loads, false);
      if (!value) return {};
      delete this.lost[key];
      return { ...settings, [key]: value };
    }

    /* With those whose load is gone as they were. */
    asChosen(settings) {
      return Object.assign({}, settings, ...Object.values(this.lost).map((each) => each.settings));
    }

    reset(loads = null) {
      Object.assign(this, { loads, lost: {} });
    }
  };
})();
