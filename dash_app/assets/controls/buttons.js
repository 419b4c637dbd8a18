// What each w.script_button of the views does, by its name. Other buttons name an action of the server's.
(function (unsatviz) {
  const BUTTONS = {
    "undo": () => unsatviz.undo(),
    "redo": () => unsatviz.redo(),
    "present": () => unsatviz.presenting.enter(),
    "present-leave": () => unsatviz.presenting.leave(),
    "play": button => unsatviz.play(button),
    "zoom-out": () => unsatviz.zoom.clearAll(),
    "add-note": (_, event) => unsatviz.addNote("note", event),
    "add-arrow": (_, event) => unsatviz.addNote("arrow", event),
    "tick-shown": async () => unsatviz.act({do: "ticks", value: await unsatviz.sets.shown()}),
    "tick-more": async () => unsatviz.act({do: "more-ticks", value: await unsatviz.sets.shown()}),
    "report-ticked": () => unsatviz.sets.reportTicked(),
    // This one has an action too. A filter could hide the new pool.
    "pool": () => unsatviz.sets.clearFiltersOncePooled(),
  };

  document.addEventListener("click", event => {
    const button = event.target.closest("button");
    BUTTONS[button?.id]?.(button, event);
  });
})(window.unsatviz = window.unsatviz || {});
