// Paints the server's sheets, and keeps each the size of its panel.
(function (unsatviz) {
  const {element} = unsatviz.dom;
  const NAMES = ["main", "side"], PIXELS_PER_POINT = 96 / 72, RESIZE_WAIT = 90;
  const panelOf = name => element(`${name}-plot`);
  const measured = {}, measure = name => measured[name] = [panelOf(name)?.clientWidth || 0, panelOf(name)?.clientHeight || 0];
  // Measuring makes the browser lay the page out, so in motion a panel is measured only when it is resized.
  const sizeOf = name => (shown.main?.words && measured[name]) || measure(name);
  const nameOf = panel => panel.id.replace("-plot", "");
  // For each panel: the sheet that it shows, the size that was asked for, and its viewer.
  const shown = {}, asked = {}, viewers = {};
  // For each panel: how far its sheet stands off the middle, in points, and where its axes stood before a drag.
  const offsets = {}, anchors = {};
  let observer = null, timer = null, isRefreshing = false;

  // The part of the sheet that is in view, as its viewBox.
  function frame(name) {
    const svg = panelOf(name)?.querySelector("svg"), sheet = shown[name];
    if (!svg || !sheet) return;
    const panel = sizeOf(name), {about, scale, shift} = unsatviz.zoom.viewOf(panelOf(name));
    const margin = sheet.onPaper ? 24 : 0;
    let pixels = Math.min(...panel.map((side, axis) => (side - margin) / sheet.size[axis]));
    if (sheet.onPaper) pixels = Math.min(pixels, PIXELS_PER_POINT);
    if (!(pixels > 0)) return;
    const seen = panel.map(side => side / pixels);
    const corner = seen.map((side, axis) => {
      const spare = Math.max(side - sheet.size[axis], 0) / 2, offset = Math.min(Math.max(offsets[name]?.[axis] || 0, -spare), spare);
      return about[axis] + ((sheet.size[axis] - side) / 2 - offset - about[axis] - shift[axis]) / scale;
    });
    const viewBox = [...corner, ...seen.map(side => side / scale)].join(" ");
    if (svg.getAttribute("viewBox") !== viewBox) svg.setAttribute("viewBox", viewBox);
    if (name !== "main") return;
    const millimetres = sheet.size.map(points => Math.round(points * 25.4 / 72)).join(" × ");
    const share = Math.round(100 * pixels * scale / PIXELS_PER_POINT);
    panelOf(name).dataset.caption = sheet.onPaper ? `${millimetres} mm, shown at ${share}%` : "";
  }

  // The first panel's corner, from the middle of its sheet.
  const cornerOf = sheet => sheet?.pointing?.panels[0]?.corners[0].map((part, axis) => part - sheet.size[axis] / 2);

  // A dragged block may lengthen the sheet. The axes then stay where they were on the screen, while there is room.
  function holdStill(name, sheet) {
    const [before, now] = [anchors[name], cornerOf(sheet)];
    if (before && now) offsets[name] = before.map((part, axis) => part - now[axis]);
    else if (String(sheet?.size) !== String(shown[name]?.size) && now) offsets[name] = null;
    anchors[name] = null;
  }

  function paint(name, sheet) {
    const panel = panelOf(name), focused = panel.contains(document.activeElement) && document.activeElement.dataset.focus;
    if (viewers[name]?.held || unsatviz.zoom.isOpen(panel)) return;  // Letting go asks for another sheet.
    const earlier = shown[name]?.figure === sheet?.figure && panel.contains(viewers[name]?.svg ?? null) && viewers[name].departure();
    if (viewers[name]) viewers[name].glide = null;
    viewers[name] = null;
    if (name === "side") panel.hidden = !sheet;
    const slid = sheet?.pointing && shown[name]?.figure === sheet.figure && unsatviz.sliding.departure(panel, shown[name]);
    holdStill(name, sheet);
    shown[name] = sheet;
    unsatviz.zoom.forget(panel);
    if (sheet?.words) unsatviz.sliding.paint(panel, sheet);
    else panel.innerHTML = sheet?.svg || "";
    panel.classList.toggle("on-paper", Boolean(sheet?.onPaper));
    if (!sheet) return;
    frame(name);
    if (!sheet.pointing) return;
    viewers[name] = new unsatviz.Viewer(panel.querySelector("svg"), sheet.pointing.viewer);
    panel.classList.toggle("can-turn", viewers[name].rest.length > 0);
    unsatviz.editing.addTargets(panel, sheet.pointing, focused);
    if (earlier) viewers[name].arriveFrom(earlier);
    if (slid) unsatviz.sliding.arriveFrom(slid, viewers[name]);
  }

  const isStale = name => Boolean(shown[name]) && sizeOf(name)[0] > 0 && String(sizeOf(name)) !== String(asked[name]);

  // A panel that has changed its size gets a sheet that is laid out for it.
  async function refresh() {
    if (isRefreshing || !NAMES.some(isStale) || unsatviz.link.isAway()) return;
    if (unsatviz.isBehind()) return resized();
    isRefreshing = true;
    await unsatviz.redraw();
    isRefreshing = false;
    resized();
  }

  function resized() {
    NAMES.forEach(measure);
    NAMES.forEach(frame);
    clearTimeout(timer);
    timer = setTimeout(refresh, RESIZE_WAIT);
  }

  unsatviz.plots = {
    sheet: panel => shown[nameOf(panel)],
    viewer: panel => viewers[nameOf(panel)],
    frame: panel => frame(nameOf(panel)),
    anchor(panel) {
      const name = nameOf(panel);
      anchors[name] = cornerOf(shown[name])?.map((part, axis) => part + (offsets[name]?.[axis] || 0));
    },
    isBehind: () => isRefreshing || NAMES.some(name => isStale(name) || unsatviz.zoom.isOpen(panelOf(name)) || unsatviz.sliding.isGliding(panelOf(name))) || Boolean(viewers.main?.glide || viewers.main?.held),
    // A figure in motion keeps to the plan of the sheet on screen.
    screen(motion) {
      const guess = [innerWidth - 350, innerHeight - 140];
      return Object.fromEntries(NAMES.map(name => {
        const size = sizeOf(name)[0] ? sizeOf(name) : guess;
        const plan = motion ? shown[name]?.plan : undefined;
        return [name, {size, plan, in_parts: true, type: unsatviz.presentedType()}];
      }));
    },
    async show(sheets, screen) {
      while (!panelOf("main")) await new Promise(requestAnimationFrame);
      for (const name of [...NAMES].reverse()) {
        asked[name] = screen[name].size;
        paint(name, sheets[name]);
      }
      if (sheets.main?.pointing) element("zoom-out").hidden = !NAMES.some(name => unsatviz.zoom.isZoomed(panelOf(name)));
      observer ||= new ResizeObserver(resized);
      NAMES.forEach(name => observer.observe(panelOf(name)));
      if (NAMES.some(isStale)) resized();
      panelOf("main").dispatchEvent(new Event("painted"));
    },
    // A pointer's place in the sheet's points.
    pointOf(panel, {clientX, clientY}) {
      const {x, y} = new DOMPoint(clientX, clientY).matrixTransform(panel.querySelector("svg").getScreenCTM().inverse());
      return [x, y];
    },
    pixelsPerPoint: panel => panel.querySelector("svg").getScreenCTM().a,
  };
})(window.unsatviz = window.unsatviz || {});
