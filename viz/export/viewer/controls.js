// The pointer, the keyboard and the buttons of a figure that stands alone, with no server behind it.
unsatviz.unpacked = text => {
  const bytes = Uint8Array.from(atob(text), letter => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
};

// `views` holds the buttons, if there are any. Returns the function that goes to a view by its name.
unsatviz.control = (viewer, views) => {
  const ARROWS = {ArrowLeft: [-14, 0], ArrowRight: [14, 0], ArrowUp: [0, -14], ArrowDown: [0, 14]};
  const {svg} = viewer, box = svg.viewBox.baseVal, whole = {width: box.width, height: box.height};
  const buttons = [...views?.children || []], canTurn = viewer.data.scenes.length > 0;
  const mark = name => buttons.forEach(button => button.setAttribute("aria-pressed", button.dataset.view === name));
  let pressed = null, keyed = [0, 0], timer = null;

  function frame(x, y, zoom) {
    const [width, height] = [whole.width / zoom, whole.height / zoom], within = (value, most) => Math.min(Math.max(value, 0), most);
    svg.setAttribute("viewBox", `${within(x, whole.width - width)} ${within(y, whole.height - height)} ${width} ${height}`);
  }

  function zoomBy(factor, [x, y] = [box.x + box.width / 2, box.y + box.height / 2]) {
    const before = whole.width / box.width, zoom = Math.min(Math.max(before * factor, 1), 12);
    frame(x - (x - box.x) * before / zoom, y - (y - box.y) * before / zoom, zoom);
  }

  function look(name) {
    frame(0, 0, 1);
    mark(name || buttons.find(button => !viewer.posesOf(button.dataset.view))?.dataset.view);
    const poses = name ? viewer.posesOf(name) : null;
    if (poses || viewer.poses) viewer.moveTo(poses);
  }

  function settle() {
    keyed = [0, 0];
    const turn = viewer.letGo();
    if (!turn) return;
    mark(null);
    if (turn.kept) return;
    const {clear, orthographic} = unsatviz.projection;
    viewer.moveTo(viewer.poses.map((pose, k) => clear(orthographic(pose.around, pose.up), viewer.data.scenes[k])), 250);
  }

  svg.setAttribute("tabindex", "0");
  svg.addEventListener("pointerdown", event => {
    if (!event.isPrimary || event.button > 1) return;
    pressed = {start: event, x: box.x, y: box.y, turns: canTurn && !event.shiftKey && !event.button};
    svg.setPointerCapture(event.pointerId);
    unsatviz.hover.show(viewer.under(event), event);
  });
  svg.addEventListener("pointermove", event => {
    if (!pressed) return unsatviz.hover.show(viewer.under(event), event);
    const by = [event.clientX - pressed.start.clientX, event.clientY - pressed.start.clientY], scale = svg.getScreenCTM().a;
    if (!event.isPrimary || (Math.hypot(...by) < 4 && !viewer.held)) return;
    unsatviz.hover.show(null);
    if (pressed.turns) viewer.turnBy(by);
    else frame(pressed.x - by[0] / scale, pressed.y - by[1] / scale, whole.width / box.width);
  });
  for (const type of ["pointerup", "pointercancel"]) svg.addEventListener(type, () => { pressed = null; settle(); });
  svg.addEventListener("pointerleave", ({pointerType}) => pointerType !== "touch" && unsatviz.hover.show(null));
  svg.addEventListener("dblclick", () => look(null));
  svg.addEventListener("wheel", event => {
    // Where there is a page to scroll, the wheel scrolls it.
    if (!event.ctrlKey && (window !== top || !svg.closest("body > .unsatviz, body > main") || document.documentElement.scrollHeight > innerHeight + 1)) return;
    event.preventDefault();
    zoomBy(Math.exp(-(event.deltaMode ? 30 : 1) * event.deltaY / 500), viewer.pointOf(event));
  }, {passive: false});
  svg.addEventListener("keydown", event => {
    const {key} = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key in ARROWS && canTurn && !event.shiftKey) {
      viewer.turnBy(keyed = keyed.map((sum, axis) => sum + ARROWS[key][axis]));
      clearTimeout(timer);
      timer = setTimeout(settle, 500);
    } else if (key in ARROWS) frame(box.x + ARROWS[key][0], box.y + ARROWS[key][1], whole.width / box.width);
    else if (["+", "=", "-"].includes(key)) zoomBy(key === "-" ? 0.8 : 1.25);
    else if (key === "0") look(null);
    else return;
    event.preventDefault();
    event.stopPropagation();
  });
  buttons.forEach(button => button.addEventListener("click", () => look(button.dataset.view)));
  if (buttons.length) views.hidden = false;
  look(null);
  return look;
};

// Each figure on the web page that no earlier copy of this script has started.
unsatviz.startFigures = () => document.querySelectorAll(".unsatviz[data-figure]").forEach(async figure => {
  const text = figure.dataset.figure;
  delete figure.dataset.figure;
  figure.viewer = new unsatviz.Viewer(figure.querySelector("svg"), await unsatviz.unpacked(text));
  unsatviz.control(figure.viewer, figure.querySelector(".views"));
  figure.dataset.ready = "yes";
});
