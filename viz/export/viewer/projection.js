// Parallel projection of a scene's unit cube on to its sheet.
// A pose is a line of sight (`around` and `up`, in radians), a 2 × 2 `stretch` of what is seen along it, and the
// place of the cube's `centre`. The stretch is a plain scale in an orthographic view, and a shear in an oblique one.
unsatviz.projection = (() => {
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7].map(k => [k & 1, k >> 1 & 1, k >> 2]);
  // Room for ticks and a title on the left, top, right and foot of the cube, in type sizes.
  const MARGINS = [4.8, 1.2, 3.6, 3.6];

  function basis({around, up}) {
    const [cosA, sinA, cosU, sinU] = [Math.cos(around), Math.sin(around), Math.cos(up), Math.sin(up)];
    return [[-sinA, cosA, 0], [-sinU * cosA, -sinU * sinA, cosU], [cosU * cosA, cosU * sinA, sinU]];
  }

  // A function from a point of the cube to [across, down, nearness].
  function projector(pose, box) {
    const [right, above, toward] = basis(pose), [a, b, c, d] = pose.stretch;
    return point => {
      const from = [(point[0] - 0.5) * box[0], (point[1] - 0.5) * box[1], (point[2] - 0.5) * box[2]];
      const x = dot(from, right), y = dot(from, above);
      return [pose.centre[0] + a * x + b * y, pose.centre[1] + c * x + d * y, dot(from, toward)];
    };
  }

  // The pose that puts the cube's origin, and the ends of its three axes, at these places.
  function poseOf([origin, ...ends], box) {
    const [x, y] = [0, 1].map(k => ends.map((end, axis) => (end[k] - origin[k]) / box[axis]));
    const sight = [0, 1, 2].map(k => y[(k + 1) % 3] * x[(k + 2) % 3] - y[(k + 2) % 3] * x[(k + 1) % 3]);
    const up = Math.atan2(sight[2], Math.hypot(sight[0], sight[1]));
    // From straight above, only the picture says which way round the cube is.
    const around = Math.abs(up) > 1.56 ? Math.atan2(-x[0], x[1]) : Math.atan2(sight[1], sight[0]);
    const [right, above] = basis({around, up});
    const centre = [0, 1].map(k => (ends[0][k] + ends[1][k] + ends[2][k] - origin[k]) / 2);
    return {around, up, centre, stretch: [dot(x, right), dot(x, above), dot(y, right), dot(y, above)]};
  }

  // Each plane of constant y keeps its shape, and y runs back at `angle` degrees.
  function oblique([angle, scale], box) {
    const depth = [Math.cos(angle * Math.PI / 180), -Math.sin(angle * Math.PI / 180)].map(part => part * scale * box[1]);
    return poseOf([[0, 0], [box[0], 0], depth, [0, -box[2]]], box);
  }

  const orthographic = (around, up) => ({around, up, stretch: [1, 0, 0, -1], centre: [0, 0]});

  const isOblique = ({stretch: [a, b, c, d]}) => Math.abs(a + d) + Math.abs(b) + Math.abs(c) > 0.01 * Math.abs(a);

  // The angle and the scale of the depth axis, in the oblique view that has this pose's line of sight.
  function depthOf(pose) {
    const [x, y, z] = basis(pose)[2];
    return [Math.atan2(z, x) * 180 / Math.PI, Math.hypot(x, z) / -y];
  }

  const scaled = (pose, factor) => ({...pose, stretch: pose.stretch.map(part => part * factor)});

  // The pose with a line of sight near its own, taking no more room. In an oblique one only the depth axis swings,
  // and the front keeps its shape.
  function lookingAlong(pose, {around, up}, box) {
    const [start, end] = CORNERS.slice(0, 2).map(projector(pose, box)), size = (end[0] - start[0]) / box[0];
    const {stretch} = isOblique(pose) ? scaled(oblique(depthOf({around, up}), box), size) : pose;
    const turned = {...pose, around, up, stretch}, room = extent(pose, box);
    return scaled(turned, Math.min(1, ...extent(turned, box).map((length, k) => room[k] / length)));
  }

  function extent(pose, box) {
    const places = CORNERS.map(projector(pose, box));
    return [0, 1].map(k => Math.max(...places.map(place => place[k])) - Math.min(...places.map(place => place[k])));
  }

  // The pose, scaled and moved to fill a rectangle.
  function fitted(pose, {box, em, frame: [[left, bottom], [right, top]]}) {
    [left, top, right, bottom] = [left, top, right, bottom].map((edge, k) => edge + (k < 2 ? 1 : -1) * MARGINS[k] * em);
    const [width, height] = extent(pose, box), scale = Math.min((right - left) / width, (bottom - top) / height);
    return {...pose, stretch: pose.stretch.map(part => part * scale), centre: [(left + right) / 2, (top + bottom) / 2]};
  }

  // Whether the cube, with its ticks, reaches a block. Two convex shapes are apart if they are along some direction.
  function reaches(pose, {box, em}, [[left, bottom], [right, top]]) {
    const corners = CORNERS.map(projector(pose, box)), block = [[left, top], [right, top], [left, bottom], [right, bottom]];
    const edges = [1, 2, 4].map(k => [corners[0][1] - corners[k][1], corners[k][0] - corners[0][0]]);
    return ![[1, 0], [0, 1], ...edges].flatMap(([x, y]) => [[x, y], [-x, -y]]).some(([x, y]) => {
      const length = Math.hypot(x, y), along = points => points.map(point => (point[0] * x + point[1] * y) / length);
      const margin = y / length > -0.3 ? 3.2 + 1.4 * Math.abs(x / length) : 0.6;
      return length > 1e-6 && Math.max(...along(corners)) + margin * em < Math.min(...along(block));
    });
  }

  // Fitted to a frame that has lost a share `cut` of its size. `across` and `down` say how much of that is lost on the
  // left and at the top.
  function cutDown(pose, scene, cut, [across, down]) {
    const [[left, bottom], [right, top]] = scene.frame, [x, y] = [cut * (right - left), cut * (bottom - top)];
    return fitted(pose, {...scene, frame: [[left + across * x, bottom - (1 - down) * y], [right - (1 - across) * x, top + down * y]]});
  }

  const isClear = (pose, scene) => !scene.blocks.some(block => reaches(pose, scene, block));

  // The one stretch and centre at which some orthographic poses are all clear of the key. They are always drawn back
  // the same way, so that a turning scene does not jump.
  function aside(poses, scene) {
    const [[left, bottom], [right, top]] = scene.frame, corners = scene.blocks.flat();
    const mean = axis => corners.reduce((sum, corner) => sum + corner[axis], 0) / corners.length;
    const way = [Number(mean(0) < (left + right) / 2), Number(mean(1) < (top + bottom) / 2)];
    const smallest = cut => {
      const [{stretch, centre}] = poses.map(pose => cutDown(pose, scene, cut, way)).sort((one, other) => one.stretch[0] - other.stretch[0]);
      return {stretch, centre};
    };
    let [tooLittle, enough] = [0, 0.4];
    for (let step = 0; step < 10; step++) {
      const cut = (tooLittle + enough) / 2, trial = smallest(cut);
      if (poses.every(pose => isClear({...pose, ...trial}, scene))) enough = cut;
      else tooLittle = cut;
    }
    return smallest(enough);
  }

  // As large as it can be in its frame, while clear of the key, the legend and the title.
  function clear(pose, scene) {
    for (let cut = 0; cut < 0.6; cut += 0.03) {
      for (const way of [[0.5, 0.5], [0, 0], [1, 0], [0, 1], [1, 1], [0.5, 0], [0.5, 1]]) {
        const trial = cutDown(pose, scene, cut, way);
        if (isClear(trial, scene)) return trial;
      }
    }
    return fitted(pose, scene);
  }

  function between(from, to, share) {
    const mix = (a, b) => a + share * (b - a), turn = to.around - from.around;
    const [stretch, centre] = ["stretch", "centre"].map(key => from[key].map((part, k) => mix(part, to[key][k])));
    return {around: from.around + share * Math.atan2(Math.sin(turn), Math.cos(turn)), up: mix(from.up, to.up), stretch, centre};
  }

  return {CORNERS, basis, projector, poseOf, oblique, orthographic, isOblique, depthOf, lookingAlong, fitted, aside, clear, between};
})();
