// A zoom or a pan in progress magnifies the sheet. When it ends, the server sets the panel with the ranges in view.
(function (unsatviz) {
  const {element} = unsatviz.dom;
  // A wheel or a key has ended once it has rested this many milliseconds.
  const REST = 300;
  // For each plot: the gesture on its sheet, and where the pointer last was.
  const views = new Map(), pointers = new Map();

  const panelsOf = plot => unsatviz.plots.sheet(plot)?.pointing?.panels || [];
  const letterOf = (plot, panel) => plot.id === "side-plot" ? "b" : panel.letter;
  const middleOf = ({corners: [start, end]}) => start.map((part, k) => (part + end[k]) / 2);

  function panelAt(plot, point) {
    const distance = ({corners}) => Math.hypot(...point.map((part, k) => {
      const ends = corners.map(corner => corner[k]);
      return Math.max(Math.min(...ends) - part, part - Math.max(...ends), 0);
    }));
    return [...panelsOf(plot)].sort((one, other) => distance(one) - distance(other))[0];
  }

  // With no point, as from a keyboard, it is about the middle of the panel that the pointer was last on.
  function viewAt(plot, point) {
    if (!views.has(plot)) {
      const panel = panelAt(plot, point || pointers.get(plot) || [0, 0]);
      if (panel) return {panel, about: point || middleOf(panel), scale: 1, shift: [0, 0]};
    }
    return views.get(plot);
  }

  function end(plot) {
    const view = views.get(plot);
    if (!view?.isOpen) return;
    clearTimeout(view.timer);
    view.isOpen = false;
    const value = unsatviz.ranges.of(view.panel, panelsOf(plot), unsatviz.plots.viewer(plot), view);
    unsatviz.act({do: "zoom", key: letterOf(plot, view.panel), value});
  }

  function show(plot, view, isHeld) {
    views.set(plot, Object.assign(view, {isOpen: true}));
    clearTimeout(view.timer);
    if (!isHeld) view.timer = setTimeout(end, REST, plot);
    unsatviz.hover.show(null);
    unsatviz.plots.frame(plot);
  }

  unsatviz.zoom = {
    end,
    viewOf: plot => views.get(plot) || {about: [0, 0], scale: 1, shift: [0, 0]},
    isOpen: plot => Boolean(views.get(plot)?.isOpen),
    isZoomed: plot => panelsOf(plot).some(panel => panel.isZoomed) || views.get(plot)?.scale > 1,
    pointAt: (plot, point) => pointers.set(plot, point),
    // A new sheet has the ranges already.
    forget: plot => views.delete(plot),
    // The sheet's `point` stays where it is.
    by(plot, factor, point) {
      const view = viewAt(plot, point);
      if (!view) return;
      const [least, most] = unsatviz.ranges.limits(view.panel), scale = Math.min(Math.max(view.scale * factor, least), most);
      if (Math.abs(scale / view.scale - 1) < 1e-6) return;
      if (point) view.shift = view.shift.map((part, k) => part + (view.scale - scale) * (point[k] - view.about[k]));
      show(plot, Object.assign(view, {scale}));
    },
    // By so many of the sheet's points. A pan that a pointer holds at a `point` lasts until `end`.
    pan(plot, points, point) {
      const view = viewAt(plot, point);
      if (!view || !(view.panel.isZoomed || view.scale > 1)) return;
      view.shift = view.shift.map((part, k) => part + view.scale * points[k]);
      show(plot, view, Boolean(point));
    },
    // The panel at a point, or with none, every panel.
    clear(plot, point) {
      const view = views.get(plot), panels = point ? [panelAt(plot, point)] : panelsOf(plot);
      const letters = [...panels.filter(panel => panel?.isZoomed), view?.panel].filter(Boolean).map(panel => letterOf(plot, panel));
      clearTimeout(view?.timer);
      views.delete(plot);
      unsatviz.plots.frame(plot);
      new Set(letters).forEach(key => unsatviz.act({do: "zoom", key, value: null}));
    },
    clearAll: () => ["main-plot", "side-plot"].forEach(id => unsatviz.zoom.clear(element(id))),
  };
})(window.unsatviz = window.unsatviz || {});
