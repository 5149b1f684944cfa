/* The keys of a result view. They work wherever the focus is on its page, unless a control there needs them. */
(window.loadsched ??= {}).Keys = class {
  static ACTIONS = {
    " ": (view) => view.follow().toggle(),
    ArrowLeft: (view, event) => view.step(event.shiftKey ? -10 : -1),
    ArrowRight: (view, event) => view.step(event.shiftKey ? 10 : 1),
    Home: (view) => view.seekEnd(0),
    End: (view) => view.seekEnd(1),
    Escape: (view) => (view.player.timeS === null ? view.days.leave() : view.player.seek(null)),
    c: (view) => view.toggleCloseUp(),
    p: (view) => view.days.step(-1),
    n: (view) => view.days.step(1),
    "+": (view) => view.zoomBy(0.5),
    "-": (view) => view.zoomBy(2),
  };

  static NEED_SPACE = "button, summary, a, select, textarea, input:not(.scrubber)";
  static NEED_THE_REST = "select, textarea, input:not(.scrubber, [type=checkbox])";

  static listen(view) {
    document.addEventListener("keydown", (event) => {
      if (!view.plot.offsetParent || !this.isFor(view, event)) return;
      event.preventDefault();
      this.ACTIONS[event.key](view, event);
    });
  }

  /* What holds the view can have the focus too: the body, or the place to which a skip link leads. */
  static isFor({ root, why }, { target, key, ctrlKey, metaKey, altKey }) {
    if (!Object.hasOwn(this.ACTIONS, key) || ctrlKey || metaKey || altKey) return false;
    const isNear = target.contains(root) || (root.closest(".page") ?? root).contains(target) || why.panel.contains(target);
    return isNear && (key === "Escape" || !target.matches(key === " " ? this.NEED_SPACE : this.NEED_THE_REST));
  }
};
