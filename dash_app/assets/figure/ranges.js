// The axis ranges that a magnified view of a panel stands for.
// A window is [start, length] for each axis, in shares of the axis as it is drawn now.
(function (unsatviz) {
  const MOST_ZOOM = 200, SAMPLES = 9, NEAR = 1e-3;
  // An axis that looks this short beside the longest is seen end on, so all of it is in view.
  const END_ON = 0.15;
  // The room that is kept under a surface, and on any other side of what must be held, as shares of an axis.
  const UNDER = 0.15, BESIDE = 0.04;
  const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
  const dot = (a, b) => a.reduce((sum, part, k) => sum + part * b[k], 0);
  const isIn = (point, window) => window.every(([start, length], k) => point[k] > start - NEAR && point[k] < start + length + NEAR);
  const AS_DRAWN = [[0, 1], [0, 1], [0, 1]];

  // The window of the whole figure on one axis. It holds what is drawn now, which may be more.
  function wholeOf({ends: [start, end], whole}) {
    const shares = whole.map(place => (place - start) / (end - start)), first = Math.min(...shares, 0);
    return [first, Math.max(...shares, 1) - first];
  }

  function kept([start, length], axis) {
    const [first, most] = wholeOf(axis);
    length = Math.min(length, most);
    return [clamp(start, first, first + most - length), length];
  }

  // In kPa. A logarithmic axis that holds zero is linear under its first decade.
  function valueAt({ends: [start, end], whole, isLog, linear_below: first, factor}, share) {
    const place = start + share * (end - start);
    if (first && place < Math.log10(first)) return Math.max(first * (place - whole[0]) / (Math.log10(first) - whole[0]), 0) / factor;
    return Number((isLog ? 10 ** place : place).toFixed(12)) / factor;
  }

  // The heights of a scene's surfaces over a grid on a window's floor, as points of the cube.
  function surfaceOver(scene, window) {
    // The grid ends where a mesh does, since a surface is highest at its edge.
    const steps = (points, axis) => {
      const places = points.filter(Boolean).map(point => point[axis]), [start, length] = window[axis];
      const low = Math.max(start, places.reduce((a, b) => Math.min(a, b), Infinity));
      const high = Math.min(start + length, places.reduce((a, b) => Math.max(a, b), -Infinity));
      return Array.from({length: low < high ? SAMPLES : 0}, (_, k) => low + (high - low) * clamp(k / (SAMPLES - 1), NEAR, 1 - NEAR));
    };
    const grid = points => {
      const depths = steps(points, 1);
      return steps(points, 0).flatMap(x => depths.map(y => [x, y]));
    };
    return scene.probes.filter(probe => probe.faces).flatMap(({points, faces}) => grid(points).flatMap(place => {
      const found = unsatviz.hover.find([{points, faces}], place, 0);
      return found ? [[...place, found.weights.reduce((sum, [index, share]) => sum + share * points[index][2], 0)]] : [];
    }));
  }

  const testsOf = scene => scene.probes.filter(probe => probe.texts && !probe.isLine).flatMap(probe => probe.points.filter(Boolean));

  // The point of the cube that is pointed at: a test, a line or the surface, or else the nearest of the surface.
  function pointedAt(scene, project, about) {
    const probes = scene.probes.map(probe => ({...probe, own: probe.points, points: probe.points.map(point => point && project(point))}));
    const found = unsatviz.hover.find(probes, about, scene.em);
    if (found) return [0, 1, 2].map(k => found.weights.reduce((sum, [index, share]) => sum + share * found.probe.own[index][k], 0));
    const distance = point => Math.hypot(...about.map((part, k) => part - project(point)[k]));
    const shown = [...surfaceOver(scene, AS_DRAWN), ...testsOf(scene)].filter(point => isIn(point, AS_DRAWN));
    return shown.sort((one, other) => distance(one) - distance(other))[0] || [0.5, 0.5, 0.5];
  }

  // How much of each of two ways on the sheet makes a shift. It is damped, since they may be nearly one way.
  function along([one, other], shift) {
    const damping = 0.004 * (dot(one, one) + dot(other, other));
    const [a, b, c] = [dot(one, one) + damping, dot(one, other), dot(other, other) + damping], [p, q] = [dot(one, shift), dot(other, shift)];
    return [(c * p - b * q) / (a * c - b * b), (a * q - b * p) / (a * c - b * b)];
  }

  // The mean rise of the surface along an axis of the floor.
  function slope(points, axis) {
    const mean = points.reduce((sum, point) => sum + point[axis], 0) / points.length, offsets = points.map(point => point[axis] - mean);
    return dot(offsets, points.map(point => point[2])) / dot(offsets, offsets) || 0;
  }

  // An axis's window, moved or stretched to hold some places with room before and after them.
  function holding([start, length], places, before, after) {
    if (!places.length) return [start, length];
    const low = Math.min(...places) - before * length, high = Math.max(...places) + after * length;
    length = Math.max(length, high - low);
    return [clamp(start, high - length, low), length];
  }

  const isInView = (place, [start, end], {about, scale, shift}) => about.every((part, k) => {
    const seen = part + scale * (place[k] - part) + shift[k];
    return (seen - start[k]) * (seen - end[k]) <= 0;
  });

  // The box shrinks about the point that is pointed at, alike on each axis, so that the picture keeps its shape.
  // It is then stretched to hold the tests that were in view, and the surface over its floor.
  function sceneWindow({axes, corners}, {scene, project}, view) {
    const {about, scale, shift} = view;
    const at = pointedAt(scene, project, about), origin = project([0, 0, 0]);
    const ways = [[1, 0, 0], [0, 1, 0], [0, 0, 1]].map(end => [0, 1].map(k => project(end)[k] - origin[k]));
    const looks = ways.map((way, k) => Math.hypot(...way) / scene.box[k]);
    const endOn = looks.findIndex(look => look < END_ON * Math.max(...looks)), free = [0, 1, 2].filter(k => k !== endOn).slice(0, 2);
    const isSameSide = point => (valueAt(axes[2], point[2]) < 0) === (valueAt(axes[2], at[2]) < 0);
    const surface = endOn < 0 ? surfaceOver(scene, AS_DRAWN).filter(isSameSide) : [], moved = [0, 0, 0];
    // A pan slides along the surface.
    along(free.map(k => ways[k].map((part, side) => part + slope(surface, k) * ways[2][side])), shift).forEach((part, place) => {
      moved[free[place]] += part;
      moved[2] += part * slope(surface, free[place]);
    });
    // An axis that was stretched before takes its share of the whole from the first axis again.
    const follows = k => endOn < 0 && (k === 2 || scale > 1);
    const lengths = axes.map((axis, k) => (follows(k) ? wholeOf(axis)[1] / wholeOf(axes[0])[1] : 1) / scale);
    if (scale > 1) lengths[1] = Math.min(lengths[1], 1 / scale);
    const window = axes.map((axis, k) => kept([at[k] - (at[k] + moved[k]) * lengths[k], lengths[k]], axis));
    if (endOn >= 0) return window.with(endOn, scale < 1 || endOn === 2 ? wholeOf(axes[endOn]) : [0, 1]);
    const inView = [at, ...testsOf(scene)].filter(point => scale > 1 && isIn(point, [window[0], [0, 1]]) && isInView(project(point), corners, view));
    window[1] = kept(holding(window[1], inView.map(point => point[1]), BESIDE, BESIDE), axes[1]);
    const floor = window.slice(0, 2), over = [...surfaceOver(scene, floor), ...[...testsOf(scene), ...inView].filter(point => isIn(point, floor))];
    window[2] = kept(holding(window[2], over.filter(isSameSide).map(point => point[2]), UNDER, BESIDE), axes[2]);
    return window;
  }

  function planeWindow({axes, corners: [start, end]}, {about, scale, shift}) {
    return axes.map((axis, k) => {
      const [at, moved] = [about[k] - start[k], shift[k]].map(points => points / (end[k] - start[k]));
      return kept([at - (at + moved) / scale, 1 / scale], axis);
    });
  }

  // Each axis that its window cuts, with its low and high ends in kPa.
  const cutBy = (axes, window) => axes.flatMap((axis, k) => {
    const [start, length] = window[k], ends = [start, start + length].map(share => valueAt(axis, share));
    return length < (1 - NEAR) * wholeOf(axis)[1] ? [[axis.name, ends.sort((a, b) => a - b)]] : [];
  });

  unsatviz.ranges = {
    // The least and the most by which a panel may be magnified.
    limits({axes}) {
      const shown = Math.min(...axes.map(axis => 1 / wholeOf(axis)[1]));
      return [shown, Math.max(MOST_ZOOM * shown, 1)];
    },
    // In the `view`, the sheet is magnified by `scale` about a point, which has then moved by `shift`.
    // Gives the cut axes, or null for the whole figure. Other charts of the same panel keep their own.
    of(panel, panels, viewer, view) {
      const scene = viewer.data.scenes[panel.scene];
      const project = scene && unsatviz.projection.projector((viewer.poses || viewer.rest)[panel.scene], scene.box);
      const window = scene ? sceneWindow(panel, {scene, project}, view) : planeWindow(panel, view);
      const others = panels.filter(each => each.letter === panel.letter).flatMap(each => cutBy(each.axes, AS_DRAWN));
      const ranges = [...others.filter(([name]) => !panel.axes.some(axis => axis.name === name)), ...cutBy(panel.axes, window)];
      return ranges.length ? Object.fromEntries(ranges) : null;
    },
  };
})(window.unsatviz = window.unsatviz || {});
