// Fits a Plotly figure to the window, and again when that changes. `spaceTitles` parts 3D titles from their ticks.
async (plot, spaceTitles) => {
  // A smaller window shows the figure reduced from this size, since Plotly's type and margins do not shrink.
  const LEAST_WIDTH = 480, LEAST_HEIGHT = 430;
  // Room around a scene's box for its ticks and titles, in type sizes.
  const ACROSS_EMS = 11.2, DOWN_EMS = 6.1, MORE_IN_PERSPECTIVE = 1.5;
  const given = structuredClone(plot.layout), usual = plot._fullLayout;
  const margin = {...usual.margin}, legend = {...usual.legend}, scenes = usual._subplots.gl3d || [];
  const hasOwnSize = Boolean(given.width && given.height);
  // A title stands on the middle of the top margin, and loses its head in a thin one.
  if (given.title?.text) margin.t = Math.max(margin.t, 2.4 * usual.title.font.size);

  // The figure's size in its own pixels, and how much it is reduced or enlarged on the screen.
  function canvas(leastWidth) {
    const {clientWidth: across, clientHeight: down} = document.documentElement;
    if (hasOwnSize) {
      const most = given.meta?.flat_width ? Infinity : 1;
      return {width: given.width, height: given.height, scale: Math.min(across / given.width, down / given.height, most)};
    }
    const scale = Math.min(across / (given.width || leastWidth), down / (given.height || LEAST_HEIGHT), 1);
    const width = given.width || Math.floor(across / scale);
    const tallest = width * (scenes.length ? 1.5 : Math.max(1.5 * (given.meta?.aspect || 0), 1));
    return {width, height: given.height || Math.floor(Math.min(down / scale, tallest)), scale};
  }

  // Under a scene in a low window, the legend would take half of the height. One that the user placed stays.
  function legendFor({width, height}) {
    if (!scenes.length || legend.orientation !== "h" || ["x", "y", "orientation"].some(key => key in (given.legend || {}))) return {};
    const beside = {orientation: "v", x: 1, xanchor: "left", y: 0.5, yanchor: "middle"}, isLow = height < 560 && width > 1.5 * height;
    return Object.fromEntries(Object.keys(beside).map(key => [`legend.${key}`, (isLow ? beside : legend)[key]]));
  }

  // How far these parts stick out of the figure on each side, in its own pixels.
  function overflow(selector, scale) {
    const frame = plot.getBoundingClientRect(), found = {l: 0, r: 0, t: 0, b: 0};
    for (const part of plot.querySelectorAll(selector)) {
      const box = part.getBoundingClientRect();
      if (!box.width) continue;
      const out = {l: frame.left - box.left, r: box.right - frame.right, t: frame.top - box.top, b: box.bottom - frame.bottom};
      for (const side in found) found[side] = Math.max(found[side], Math.round(out[side] / scale));
    }
    return found;
  }

  async function layOut(size) {
    const {width, height, scale} = size;
    Object.assign(plot.style, {width: `${width}px`, height: `${height}px`, transform: `translate(-50%, -50%) scale(${scale})`});
    const margins = Object.fromEntries([..."lrtb"].map(side => [`margin.${side}`, margin[side]]));
    await Plotly.relayout(plot, {width, height, ...margins, ...legendFor(size)});
    if (scenes.length || hasOwnSize) return;
    // Plotly makes room for ticks and legends, but not for the label at the end of a line.
    const out = Object.entries(overflow(".annotation-text-g", scale)).filter(([, pixels]) => pixels > 0);
    const wider = out.map(([side, pixels]) => [`margin.${side}`, Math.min(plot._fullLayout._size[side] + pixels + 6, width / 3)]);
    if (wider.length) await Plotly.relayout(plot, Object.fromEntries(wider));
    // A legend that has wrapped or unwrapped on the way is still placed for the margins that it had before.
    await Plotly.redraw(plot);
  }

  // How far a box with these sides reaches to the side and up or down, in half heights of its scene.
  function reach(sides, {eye, up, center, projection}) {
    const vector = ({x, y, z}) => [x, y, z], dot = (a, b) => a.reduce((sum, value, k) => sum + value * b[k], 0);
    const cross = (a, b) => [0, 1, 2].map(k => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
    const unit = a => a.map(value => value / Math.hypot(...a));
    const sight = vector(eye).map((value, k) => value - vector(center)[k]), back = unit(sight);
    const right = unit(cross(vector(up), back)), above = cross(back, right), far = [0, 0];
    for (let corner = 0; corner < 8; corner++) {
      const point = sides.map((side, k) => (corner >> k & 1 ? side : -side) / 2);
      const depth = Math.max(Math.hypot(...sight) - dot(point, back), 0.01);
      const half = projection.type === "orthographic" ? 1 : depth * Math.tan(Math.PI / 8);
      [right, above].forEach((way, k) => { far[k] = Math.max(far[k], Math.abs(dot(point, way)) / half); });
    }
    return far;
  }

  // Plotly scales a scene by its height alone, so a narrow one loses its sides. The box is made to fit both ways.
  async function fitScene(name) {
    const {_size: size, font, [name]: {domain, camera, aspectratio}} = plot._fullLayout;
    const width = size.w * (domain.x[1] - domain.x[0]), height = size.h * (domain.y[1] - domain.y[0]);
    const em = camera.projection.type === "orthographic" ? font.size : MORE_IN_PERSPECTIVE * font.size;
    const room = [width - ACROSS_EMS * em, height - DOWN_EMS * em].map(pixels => Math.max(pixels / height, 0.2));
    const longest = Math.max(aspectratio.x, aspectratio.y, aspectratio.z);
    let sides = [..."xyz"].map(axis => 4 * aspectratio[axis] / longest);
    while (reach(sides, camera).some((far, k) => far > room[k])) sides = sides.map(side => 0.98 * side);
    const fitted = {x: sides[0], y: sides[1], z: sides[2]};
    await Plotly.relayout(plot, {[`${name}.aspectmode`]: "manual", [`${name}.aspectratio`]: fitted});
    // The toolbar's reset goes back to this.
    const initial = plot._fullLayout[name]._scene?.viewInitial;
    if (initial) Object.assign(initial, {aspectmode: "manual", aspectratio: {...fitted}});
  }

  async function fit() {
    delete plot.dataset.fitted;
    let size = canvas(LEAST_WIDTH);
    await layOut(size);
    // Words do not wrap, so a long title or name needs a wider figure, which is then reduced more.
    for (let tries = 0; tries < 3 && !hasOwnSize; tries++) {
      const {l, r} = overflow(".gtitle, .legend .legendtext, [class^='g-x'] text", size.scale);
      if (l + r === 0) break;
      await layOut(size = canvas(size.width + 2 * Math.max(l, r) + 12));
    }
    for (const name of scenes) await fitScene(name);
    spaceTitles(plot);
    plot.dataset.fitted = `${innerWidth}x${innerHeight}`;
  }

  let turn = fit(), timer = null;
  addEventListener("resize", () => {
    clearTimeout(timer);
    timer = setTimeout(() => { turn = turn.then(fit, fit); }, 100);
  });
  await turn;
}
