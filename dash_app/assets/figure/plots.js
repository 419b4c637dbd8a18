// Paints the server's sheets, keeps each the size of its panel, and holds the user's zoom.
(function (unsatviz) {
  const {element} = unsatviz.dom;
  const NAMES = ["main", "side"], PIXELS_PER_POINT = 96 / 72, MOST_ZOOM = 12, RESIZE_WAIT = 90;
  const panelOf = name => element(`${name}-plot`);
  const sizeOf = name => [panelOf(name)?.clientWidth || 0, panelOf(name)?.clientHeight || 0];
  const WHOLE = {scale: 1, centre: [0.5, 0.5]};
  // For each panel: the sheet that it shows, the size that was asked for, and its viewer.
  const shown = {}, asked = {}, viewers = {};
  let zoom = JSON.parse(sessionStorage.getItem("unsatviz zoom") || "null") || WHOLE;
  let observer = null, timer = null, isRefreshing = false;

  // The part of the sheet that is in view, as its viewBox.
  function frame(name) {
    const svg = panelOf(name)?.querySelector("svg"), sheet = shown[name];
    if (!svg || !sheet) return;
    const panel = sizeOf(name), own = name === "main" ? zoom : WHOLE;
    const margin = sheet.onPaper ? 24 : 0;
    let pixels = Math.min(...panel.map((side, axis) => (side - margin) / sheet.size[axis]));
    if (sheet.onPaper) pixels = Math.min(pixels, PIXELS_PER_POINT);
    if (!(pixels > 0)) return;
    const seen = panel.map(side => side / (pixels * own.scale));
    const corner = seen.map((side, axis) => own.centre[axis] * sheet.size[axis] - side / 2);
    svg.setAttribute("viewBox", [...corner, ...seen].join(" "));
    if (name !== "main") return;
    const millimetres = sheet.size.map(points => Math.round(points * 25.4 / 72)).join(" × ");
    const share = Math.round(100 * pixels * own.scale / PIXELS_PER_POINT);
    panelOf(name).dataset.caption = sheet.onPaper ? `${millimetres} mm, shown at ${share}%` : "";
    element("zoom-out").hidden = own.scale === 1;
    document.body.classList.toggle("zoomed", own.scale > 1 && sheet.pointing?.planes.length > 0);
  }

  function setZoom(scale, centre) {
    scale = Math.min(Math.max(scale, 1), MOST_ZOOM);
    zoom = scale === 1 ? WHOLE : {scale, centre: centre.map(share => Math.min(Math.max(share, 0), 1)), figure: shown.main.figure};
    sessionStorage.setItem("unsatviz zoom", JSON.stringify(zoom));
    frame("main");
  }

  function paint(name, sheet) {
    const panel = panelOf(name), focused = panel.contains(document.activeElement) && document.activeElement.dataset.focus;
    if (viewers[name]?.held) return;  // Letting go asks for another sheet.
    const earlier = shown[name]?.figure === sheet?.figure && panel.contains(viewers[name]?.svg ?? null) && viewers[name].departure();
    if (viewers[name]) viewers[name].glide = null;
    viewers[name] = null;
    if (name === "side") panel.hidden = !sheet;
    shown[name] = sheet;
    panel.innerHTML = sheet?.svg || "";
    panel.classList.toggle("on-paper", Boolean(sheet?.onPaper));
    if (!sheet) return;
    if (name === "main" && zoom.figure && zoom.figure !== sheet.figure) setZoom(1);
    frame(name);
    if (!sheet.pointing) return;
    viewers[name] = new unsatviz.Viewer(panel.querySelector("svg"), sheet.pointing.viewer);
    panel.classList.toggle("can-turn", viewers[name].rest.length > 0);
    unsatviz.editing.addTargets(panel, sheet.pointing, focused);
    if (earlier) viewers[name].arriveFrom(earlier);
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
    NAMES.forEach(frame);
    clearTimeout(timer);
    timer = setTimeout(refresh, RESIZE_WAIT);
  }

  unsatviz.plots = {
    sheet: panel => shown[panel.id.replace("-plot", "")],
    viewer: panel => viewers[panel.id.replace("-plot", "")],
    isBehind: () => isRefreshing || NAMES.some(isStale) || Boolean(viewers.main?.glide || viewers.main?.held),
    // A figure in motion keeps to the plan of the last sheet.
    screen(motion) {
      const guess = [innerWidth - 350, innerHeight - 140];
      return Object.fromEntries(NAMES.map(name => {
        const size = sizeOf(name)[0] ? sizeOf(name) : guess;
        const plan = motion ? shown[name]?.plan : undefined;
        return [name, {size, plan, type: unsatviz.presentedType()}];
      }));
    },
    async show(sheets, screen) {
      while (!panelOf("main")) await new Promise(requestAnimationFrame);
      for (const name of [...NAMES].reverse()) {
        asked[name] = screen[name].size;
        paint(name, sheets[name]);
      }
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
    isZoomed: () => zoom.scale > 1,
    // The point `about` stays where it is.
    zoomBy(factor, about) {
      if (!shown.main) return;
      const fixed = about ? about.map((points, axis) => points / shown.main.size[axis]) : zoom.centre;
      const change = Math.min(zoom.scale * factor, MOST_ZOOM) / zoom.scale;
      setZoom(zoom.scale * change, fixed.map((share, axis) => share + (zoom.centre[axis] - share) / change));
    },
    panBy: points => setZoom(zoom.scale, zoom.centre.map((share, axis) => share - points[axis] / shown.main.size[axis])),
    zoomOut: () => setZoom(1),
    // A file cannot be cropped through its axes, so the part in view becomes their ranges.
    keepZoom() {
      const {x, y, width, height} = panelOf("main").querySelector("svg").viewBox.baseVal, ranges = {};
      for (const {corners: [start, end], values: [low, high], axes} of shown.main.pointing.planes) {
        const shares = [[x, x + width], [y, y + height]].map((ends, axis) =>
          ends.map(place => Math.min(Math.max((place - start[axis]) / (end[axis] - start[axis]), 0), 1)));
        if (shares.some(([one, other]) => one === other)) continue;
        axes.forEach(({name, factor, isLog}, axis) => {
          const values = shares[axis].map(share => low[axis] + share * (high[axis] - low[axis]));
          ranges[name] = values.map(value => (isLog ? 10 ** value : value) / factor);
        });
      }
      unsatviz.act({do: "ranges", key: "", value: ranges});
      setZoom(1);
    },
  };
})(window.unsatviz = window.unsatviz || {});
