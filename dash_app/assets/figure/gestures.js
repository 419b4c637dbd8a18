// What the pointer and the keyboard do in a figure: turn, pan, zoom, pick a test, move a label, place a note.
(function (unsatviz) {
  const {element} = unsatviz.dom;
  const CLICK_PIXELS = 4, NARROW_PIXELS = 900;
  const KEY_POINTS = 2, KEY_PIXELS = 14, KEY_ZOOM = 1.25, KEY_WAIT = 350;
  const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};
  const on = (type, listener, options) => document.addEventListener(type, event => {
    const panel = event.target.closest?.(".plot");
    if (panel && unsatviz.plots.sheet(panel)) listener(event, panel, unsatviz.plots.sheet(panel).pointing);
  }, options);
  let pressed = null, adding = null, keyed = null, turnTimer = null;

  const canTurn = panel => unsatviz.plots.viewer(panel)?.rest.length > 0;
  const under = (event, panel) => unsatviz.plots.viewer(panel)?.under(event);

  // The viewer has turned the scene by itself. Only now is the server asked, for the typeset sheet of that view.
  function endTurn(panel) {
    const turn = unsatviz.plots.viewer(panel)?.letGo();
    if (turn) unsatviz.act({do: turn.depth ? "swing" : "turn", key: "", value: turn.depth || turn.eye});
  }

  // The stresses at a click, in kPa by axis name: on the surface if it is there, and else in a panel's plane.
  function stressesAt(event, panel, pointing) {
    const point = unsatviz.plots.pointOf(panel, event), {sceneAxes, planes} = pointing;
    const probes = unsatviz.plots.viewer(panel).probes().filter(probe => "scene" in probe && probe.values);
    // Beside a turned surface there is no plane to take the place from, so the note goes to the nearest point of it.
    const nearest = () => unsatviz.hover.find(probes.map(probe => ({...probe, faces: null})), point, Infinity);
    const found = unsatviz.hover.find(probes.filter(probe => probe.faces), point, 0) || (!planes.length && nearest());
    if (found) {
      const values = unsatviz.hover.valuesOf(found);
      values.y = values.customdata ?? values.y;
      const axes = sceneAxes[found.probe.scene];
      return {panel: axes[0].panel, ...Object.fromEntries(axes.map(({name, factor}, index) => [name, values["xyz"[index]] / factor]))};
    }
    for (const {corners: [start, end], values: [low, high], axes} of planes) {
      const shares = point.map((place, axis) => (place - start[axis]) / (end[axis] - start[axis]));
      if (shares.some(share => share < 0 || share > 1)) continue;
      return {panel: axes[0].panel, ...Object.fromEntries(axes.map(({name, factor, isLog, range, linear_below: first}, axis) => {
        const value = low[axis] + shares[axis] * (high[axis] - low[axis]);
        // A logarithmic axis that holds zero is linear under its first decade.
        if (isLog && 10 ** value < first) return [name, first * (value - range[0]) / (Math.log10(first) - range[0]) / factor];
        return [name, (isLog ? 10 ** value : value) / factor];
      }))};
    }
    return null;
  }

  function setAdding(kind) {
    adding = kind;
    document.body.classList.toggle("adding", Boolean(kind));
    if (kind) unsatviz.notice(`Click where the ${kind} belongs.`, "Cancel", () => setAdding(null));
    else unsatviz.dismiss();
  }

  function click(event, panel, {shape, pointing}) {
    if (adding) {
      const at = stressesAt(event, panel, pointing);
      if (!at) return;
      unsatviz.act({do: "add-note", key: adding, value: at});
      setAdding(null);
    } else if (shape?.dataset.word) {
      unsatviz.editing.open(panel, shape);
    } else {
      const found = under(event, panel);
      unsatviz.hover.show(found, event);
      unsatviz.picked(unsatviz.hover.testOf(found));
    }
  }

  on("pointerdown", (event, panel, pointing) => {
    if (!pointing || event.button > 1 || !event.isPrimary) return;
    const shape = event.target.closest(".target"), isPan = event.shiftKey || event.button === 1 || !canTurn(panel);
    let kind = isPan ? "pan" : "turn";
    if (shape?.dataset.handle && !adding) kind = "move";
    pressed = {kind, shape, pointing, start: event, last: event, hasMoved: false};
    panel.setPointerCapture(event.pointerId);
    event.preventDefault();
    (shape?.dataset.focus ? shape : panel).focus({preventScroll: true});
  });

  on("pointermove", (event, panel, pointing) => {
    unsatviz.zoom.pointAt(panel, unsatviz.plots.pointOf(panel, event));
    if (!pressed) return unsatviz.hover.show(pointing && !event.target.closest(".target") && under(event, panel), event);
    const since = ({clientX, clientY}) => [event.clientX - clientX, event.clientY - clientY];
    const inPoints = pixels => pixels.map(each => each / unsatviz.plots.pixelsPerPoint(panel));
    pressed.hasMoved ||= Math.hypot(...since(pressed.start)) > CLICK_PIXELS;
    if (!pressed.hasMoved) return;
    unsatviz.hover.show(null);
    if (pressed.kind === "turn") unsatviz.plots.viewer(panel)?.turnBy(since(pressed.start));
    if (pressed.kind === "pan") unsatviz.zoom.pan(panel, inPoints(since(pressed.last)), unsatviz.plots.pointOf(panel, pressed.start));
    if (pressed.kind === "move") unsatviz.editing.shift(panel, pressed.shape.dataset.handle, pressed.by = inPoints(since(pressed.start)));
    pressed.last = event;
  });

  function letGo(event, panel) {
    const ended = pressed;
    pressed = null;
    if (!ended) return;
    if (!ended.hasMoved && event.type === "pointerup") click(event, panel, ended);
    else if (ended.by && unsatviz.plots.sheet(panel).pointing) unsatviz.editing.move(panel, ended.shape.dataset.handle, ended.by);
    else if (ended.kind === "pan") unsatviz.zoom.end(panel);
    else endTurn(panel);
  }
  on("pointerup", letGo);
  on("pointercancel", letGo);
  on("pointerout", ({pointerType}) => pointerType !== "touch" && unsatviz.hover.show(null));
  on("dblclick", (event, panel) => unsatviz.zoom.clear(panel, unsatviz.plots.pointOf(panel, event)));

  on("wheel", (event, panel) => {
    // On a narrow screen the figure is one of a column of parts, and the wheel must scroll past it.
    const canScroll = document.documentElement.scrollHeight > innerHeight + 1 && innerWidth < NARROW_PIXELS;
    if (canScroll && !event.ctrlKey) return;
    event.preventDefault();
    const pixels = event.deltaMode ? 30 * event.deltaY : event.deltaY;
    unsatviz.zoom.by(panel, Math.exp(-pixels / 500), unsatviz.plots.pointOf(panel, event));
  }, {passive: false});

  // Presses in quick succession add up to one move, or one turn.
  function byKey(event, panel, pointing, way) {
    const handle = event.target.dataset.handle, step = event.shiftKey ? 5 : 1;
    if (!handle && unsatviz.zoom.isZoomed(panel) && (event.shiftKey || !canTurn(panel))) return unsatviz.zoom.pan(panel, way.map(each => -10 * each));
    if (pointing && keyed?.pointing !== pointing || keyed?.handle !== handle) keyed = {pointing, handle, by: [0, 0]};
    if (!keyed?.pointing) return;
    keyed.by = keyed.by.map((sum, axis) => sum + step * way[axis] * (handle ? KEY_POINTS : KEY_PIXELS));
    if (handle) {
      unsatviz.editing.shift(panel, handle, keyed.by);
      unsatviz.editing.move(panel, handle, keyed.by, KEY_WAIT);
    } else if (canTurn(panel)) {
      unsatviz.plots.viewer(panel).turnBy(keyed.by);
      clearTimeout(turnTimer);
      turnTimer = setTimeout(() => { keyed = null; endTurn(panel); }, KEY_WAIT);
    }
  }

  on("keydown", (event, panel, pointing) => {
    const {key, target} = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key in ARROWS) byKey(event, panel, pointing, ARROWS[key]);
    else if ((key === "Enter" || key === " ") && target.dataset.word) unsatviz.editing.open(panel, target);
    else if (key === "+" || key === "=" || key === "-") unsatviz.zoom.by(panel, key === "-" ? 1 / KEY_ZOOM : KEY_ZOOM);
    else if (key === "0") unsatviz.zoom.clearAll();
    else return;
    event.preventDefault();
  });

  document.addEventListener("keydown", ({key}) => key === "Escape" && adding && setAdding(null));

  // A keyboard cannot point, so its note starts in the middle, and its place is then typed.
  unsatviz.addNote = (kind, click) => {
    const isByKeyboard = click.detail === 0;
    if (isByKeyboard) unsatviz.act({do: "add-note", key: kind, value: null});
    else setAdding(kind);
  };

  unsatviz.showAxes = async () => {
    if (element("style-panel").hidden) unsatviz.act({do: "styling", key: ""});
    for (let waited = 0; !element("axes") && waited < 300; waited++) await new Promise(requestAnimationFrame);
    const fold = element("axes");
    if (!fold) return;
    fold.open = true;
    fold.querySelector("input").focus();
  };
})(window.unsatviz = window.unsatviz || {});
