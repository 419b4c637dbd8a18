// Undo and Redo. A step is the whole work as it stood, so it covers every field of the study.
(function (unsatviz) {
  const {element} = unsatviz.dom;
  const STEPS = 100;
  const stacks = {undo: [], redo: []};

  unsatviz.history = {
    stacks,
    add(step) {
      stacks.undo.push(step);
      stacks.undo.splice(0, stacks.undo.length - STEPS);
      stacks.redo = [];
    },
    // The step to go to, if there is one. `work` is what is left, and becomes the step in the other direction.
    move(direction, work) {
      const step = stacks[direction].pop();
      if (step) stacks[direction === "undo" ? "redo" : "undo"].push({work, isReplaced: step.isReplaced});
      return step;
    },
    showButtons() {
      for (const [id, steps] of Object.entries(stacks)) {
        const isOnItsWay = id === "undo" && unsatviz.isBehind();
        element(id)?.setAttribute("aria-disabled", !steps.length && !isOnItsWay);
      }
    },
  };
})(window.unsatviz = window.unsatviz || {});
