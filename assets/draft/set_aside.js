/* When an example, a lesson, a link or a file takes the place of the user's own work, that stays one click away. */
(() => {
  const app = window.loadsched;
  const MEMORY_KEY = "loadsched-set-aside";
  const MOST_DRAFTS = 4;
  const MOST_GIVEN = 50;
  const TELLING_CARDS = ["battery", "loads", "sun", "demand", "tariff", "controller"];
  // `given` holds the digests of drafts that came ready-made, and so are nobody's work.
  let { drafts, given } = app.memory.read(MEMORY_KEY) ?? { drafts: [], given: [] };

  const others = (draft) => drafts.filter((each) => JSON.stringify(each) !== JSON.stringify(draft));

  function keep(kept) {
    drafts = kept;
    app.memory.write(MEMORY_KEY, { drafts, given });
    const bar = document.querySelector(".set-aside");
    bar.hidden = !drafts.length;
    bar.querySelector("ul").replaceChildren(...drafts.map(item));
  }

  const nameOf = ({ fields }) => fields.name || "Unnamed";

  /* Among namesakes: with the first thing that sets it apart, or else its place in time. */
  function labelOf(draft) {
    const alike = drafts.filter((each) => nameOf(each) === nameOf(draft));
    if (alike.length === 1) return nameOf(draft);
    const lead = (card, each) => app.briefs.lead(card, each).join(", ");
    const card = TELLING_CARDS.find((name) => alike.every((each) => each === draft || lead(name, each) !== lead(name, draft)));
    return `${nameOf(draft)}: ${card ? lead(card, draft).replace(/^none$/, `no ${card}`) : `version ${alike.length - alike.indexOf(draft)}`}`;
  }

  function item(draft) {
    const name = labelOf(draft);
    const action = (textContent, label, onclick) =>
      Object.assign(document.createElement("button"), { className: "button quiet", textContent, title: label, ariaLabel: label, onclick });
    const row = document.createElement("li");
    row.append(
      action(name, `Go back to “${name}”`, () => app.editor.propose({ draft, run: true, isOwn: true })),
      action("×", `Discard “${name}”`, () => keep(others(draft))),
    );
    return row;
  }

  app.setAside = {
    noteGiven(draft) {
      given = [...new Set([app.digest(draft), ...given])].slice(0, MOST_GIVEN);
      keep(drafts);
    },

    offer(draft) {
      if (!given.includes(app.digest(draft))) keep([draft, ...others(draft)].slice(0, MOST_DRAFTS));
    },

    /* One that is back in the form is no longer aside. */
    notePresent(draft) {
      if (others(draft).length < drafts.length) keep(others(draft));
    },
  };
})();
