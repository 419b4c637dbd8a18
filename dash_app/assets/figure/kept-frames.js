// The frames of a slider that the server has sent already. A slider that comes back to a place needs no request.
(function (unsatviz) {
  const MOST_FRAMES = 400;
  const frames = new Map();
  // They hold for one state of the study, and one size of its panels.
  let keptState = null, keptSizes = null;

  const keyOf = motion => JSON.stringify([motion.do, motion.key, motion.value]);
  const sizesOf = screen => JSON.stringify(Object.values(screen).map(({plan, ...rest}) => rest));

  unsatviz.keptFrames = {
    find: (state, screen, motion) => state === keptState && sizesOf(screen) === keptSizes ? frames.get(keyOf(motion)) : undefined,
    keep(state, motion, frame) {
      if (state !== keptState || sizesOf(frame.screen) !== keptSizes || frames.size >= MOST_FRAMES) frames.clear();
      [keptState, keptSizes] = [state, sizesOf(frame.screen)];
      frames.set(keyOf(motion), frame);
    },
  };
})(window.unsatviz = window.unsatviz || {});
