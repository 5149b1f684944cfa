/* The runs kept for comparison, and their list on the Compare page. Its last row is the present inputs. */
(() => {
  const app = (window.loadsched ??= {});
  const PRESENT = "Present inputs";
  let kept = [];
  let presentKey = null;
  let shownKey; // of the run that Explore shows
  let presentTicked = true;
  let listed;

  const save = (runs) => dash_clientside.set_props("loadsched-kept", { data: (kept = runs) });
  const keep = (wanted) => dash_clientside.set_props("run-to-keep", { data: { ...wanted, at: Date.now() } });
  const change = (key, values) => save(kept.map((run) => (run.key === key ? { ...run, ...values } : run)));
  const isKept = () => kept.some((run) => run.key === presentKey);

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  const tick = (name, checked, onchange) => element("input", { type: "checkbox", ariaLabel: `Compare ${name}`, checked, onchange });
  const action = (text, ariaLabel, onclick) => element("button", { type: "button", className: "button quiet", ariaLabel, onclick }, text);

  function keptRow({ key, name, ticked, draft }) {
    const rename = ({ target }) => change(key, { name: (target.value = target.value.trim() || name) });
    return element(
      "li",
      {},
      tick(name, ticked, ({ target }) => change(key, { ticked: target.checked })),
      element("input", { type: "text", value: name, maxLength: 80, ariaLabel: "Name of the kept run", title: "Rename", onchange: rename }),
      action("Load", `Load ${name} into the inputs`, () => app.editor.propose({ draft, run: true })),
      action("Remove", `Remove ${name}`, () => save(kept.filter((run) => run.key !== key))),
    );
  }

  function presentRow() {
    const toggle = ({ target }) => {
      presentTicked = target.checked;
      save([...kept]); // so that the cost is worked out again
    };
    const keepIt = action("Keep", "Keep the present inputs", () => keep({ draft: app.editor.draft }));
    return element("li", {}, tick(PRESENT, presentTicked, toggle), element("span", {}, PRESENT), keepIt);
  }

  /* Ticking and renaming leave the rows as they are, and so the focus where it is. */
  function list() {
    const keys = JSON.stringify([kept.map((run) => run.key), isKept()]);
    if (keys !== listed) document.getElementById("kept-list").replaceChildren(...kept.map(keptRow), ...(isKept() ? [] : [presentRow()]));
    listed = keys;
    const isShownKept = kept.some((run) => run.key === shownKey);
    document.querySelector(".keep-run span").textContent = isShownKept ? "✓ Kept" : "Keep";
  }

  app.kept = {
    /* The runs to compare, each with its `name`, `key` and `draft`. */
    ticked(runs = kept, key = presentKey) {
      const withPresent = presentTicked && !runs.some((run) => run.key === key);
      return [...runs.filter((run) => run.ticked), ...(withPresent ? [{ name: null, key, draft: app.editor.draft }] : [])];
    },

    /* A shared comparison's runs become the ticked ones. */
    adopt(runs) {
      const others = kept.filter(({ key }) => !runs.some((run) => run.key === key));
      listed = null;
      save([...others.map((run) => ({ ...run, ticked: false })), ...runs]);
    },
  };

  document.addEventListener("click", ({ target }) => {
    const run = target.closest(".keep-run") && document.getElementById("result").dataset.run;
    if (run) keep({ run });
  });

  (window.dash_clientside ??= {}).kept = {
    show(runs, check, outcome) {
      shownKey = outcome?.key;
      kept = runs ?? [];
      presentKey = check?.key ?? null;
      list();
    },
  };
})();
