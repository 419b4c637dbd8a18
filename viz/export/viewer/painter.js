// Paints a scene at any pose into an SVG group. The elements are made once, and only moved after that.
unsatviz.ScenePainter = class {
  static written = ([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`;
  static line = points => `M${points.map(unsatviz.ScenePainter.written).join(" ")}`;

  constructor(svg, scene) {
    const words = text => `<g class="words">${text.svg}</g>`, id = `turned${Math.random().toString(36).slice(2)}`;
    const meshes = scene.meshes.map(({fill, gradient}, k) => {
      if (!gradient) return `<path class="mesh" fill="${fill}"/>`;
      const stops = gradient.map(({colour}, end) => `<stop offset="${end}" stop-color="${colour}"/>`).join("");
      return `<linearGradient id="${id}${k}" gradientUnits="userSpaceOnUse">${stops}</linearGradient><path class="mesh" fill="url(#${id}${k})"/>`;
    });
    this.texts = [...scene.axes.flatMap(({ticks, title}) => title ? [...ticks, title] : ticks), ...scene.labels];
    this.group = svg.appendChild(document.createElementNS(svg.namespaceURI, "g"));
    this.group.setAttribute("class", "turned");
    this.group.innerHTML = `<g fill="none" stroke="#dfe3e7" stroke-width="0.4"><path class="grid"/><path class="grid"/></g>
      <g>${meshes.join("")}</g>${scene.shapes.map(({look}) => `<path class="shape"${look}/>`).join("")}
      <path class="axes" fill="none" stroke="${scene.ink}" stroke-width="${scene.em / 14}"/>${this.texts.map(words).join("")}`;
    const all = selector => [...this.group.querySelectorAll(selector)];
    Object.assign(this, {scene, grids: all(".grid"), meshes: all(".mesh"), shapes: all(".shape"), axes: all(".axes")[0]});
    this.gradients = this.meshes.map((_, k) => all(`#${id}${k}`)[0]);
    this.words = new Map(all(".words").map((element, k) => [this.texts[k], element]));
  }

  paint(pose) {
    const project = unsatviz.projection.projector(pose, this.scene.box);
    const {line} = unsatviz.ScenePainter, front = this.paintSolid(project);
    this.paintGrid(pose, project, line);
    this.taken = [];
    this.shown = new Set();
    this.axes.setAttribute("d", this.scene.axes.flatMap((_, axis) => this.axisLines(axis, project)).map(line).join(""));
    const toward = unsatviz.projection.basis(pose)[2];
    for (const label of this.scene.labels) {
      const at = project(label.at);
      const isTurnedAway = label.outward && !label.outward[2] && label.outward[0] * toward[0] + label.outward[1] * toward[1] < 0.005;
      if (isTurnedAway || (label.outward && !unsatviz.solid.seenParts([at, at], front).length)) continue;
      const [x, y] = at, [across, up] = label.side, gap = 0.3 * this.scene.em;
      this.place(label, x + across * (label.size[0] / 2 + gap), y - up * (label.size[1] / 2 + gap));
    }
    for (const [text, element] of this.words) element.style.display = this.shown.has(text) ? "" : "none";
  }

  // The meshes, lines and dots. Returns the triangles that are turned to the reader.
  paintSolid(project, touching) {
    const {line, written} = unsatviz.ScenePainter, front = this.paintMeshes(project, line);
    this.scene.shapes.forEach(({lines, dots, marker, onSolid}, k) => {
      const seen = points => onSolid ? unsatviz.solid.seenParts(points, front, touching) : [points];
      const parts = lines ? lines.flatMap(points => seen(points.map(project)).map(line)) : dots.map(dot => `M${written(project(dot))}${marker}`);
      this.shapes[k].setAttribute("d", parts.join(""));
    });
    return front;
  }

  // The painter's algorithm, by whole meshes. Triangles all run one way round, so that a fold leaves no hole.
  // A solid goes first, in its own order, with only the faces that are turned to the reader. Returns their triangles.
  paintMeshes(project, line) {
    const front = [];
    const nearness = this.scene.meshes.map(({points, faces, gradient, isSolid}, k) => {
      const places = points.map(project);
      this.meshes[k].setAttribute("d", faces.map(face => {
        const [a, b, c] = face.map(index => places[index]);
        // The sheet's y runs down, so this is a triangle that looks clockwise.
        const isBack = (b[0] - a[0]) * (c[1] - a[1]) >= (b[1] - a[1]) * (c[0] - a[0]);
        if (isSolid && isBack) return "";
        if (isSolid) front.push(unsatviz.solid.triangle(a, b, c));
        return line(isBack ? [a, b, c] : [a, c, b]);
      }).join(""));
      gradient?.forEach(({at}, end) => ["x", "y"].forEach((name, axis) => this.gradients[k].setAttribute(name + (end + 1), project(at)[axis])));
      return isSolid ? k - 1e6 : places.reduce((sum, place) => sum + place[2], 0) / places.length;
    });
    const order = nearness.map((_, k) => k).sort((a, b) => nearness[a] - nearness[b]);
    if (String(order) !== this.order) order.forEach(k => this.meshes[k].parentNode.append(this.meshes[k]));
    this.order = String(order);
    return front;
  }

  // On the three far walls. An oblique view has only its floor, so the other two fade in.
  paintGrid(pose, project, line) {
    const toward = unsatviz.projection.basis(pose)[2], [a, b, c, d] = pose.stretch, paths = ["", ""];
    for (const [wall, axis] of [[0, 1], [0, 2], [1, 0], [1, 2], [2, 0], [2, 1]]) {
      for (const {share} of this.scene.axes[axis].ticks) {
        const ends = [0, 1].map(end => [0, 1, 2].map(k => k === wall ? Number(toward[wall] < -0.01) : k === axis ? share : end));
        paths[Number(wall < 2)] += line(ends.map(project));
      }
    }
    this.grids.forEach((grid, k) => grid.setAttribute("d", paths[k]));
    this.grids[1].setAttribute("opacity", Math.max(1 - 6 * (Math.abs(a + d) + Math.abs(b + c)) / Math.hypot(a, b), 0));
  }

  // An axis lies on the lowest of its four edges, or if it is upright, on the leftmost.
  axisLines(axis, project) {
    const {em, axes: {[axis]: {ticks, title}}} = this.scene;
    const at = (corner, share) => project(corner.map((part, k) => k === axis ? share : part));
    const [start, end] = [0, 1].map(share => at([0, 0, 0], share)), length = Math.hypot(end[0] - start[0], end[1] - start[1]);
    if (length < 2.5 * em || !(ticks.length || title)) return [];
    let [x, y] = [(end[1] - start[1]) / length, (start[0] - end[0]) / length];
    if (Math.abs(x) > (axis === 2 ? 0.5 : 0.98) ? x > 0 : y < 0) [x, y] = [-x, -y];
    const outward = corner => at(corner, 0)[0] * x + at(corner, 0)[1] * y;
    const edge = unsatviz.projection.CORNERS.reduce((best, corner) => outward(corner) > outward(best) ? corner : best);
    const out = (share, distance) => [at(edge, share)[0] + distance * x, at(edge, share)[1] + distance * y];
    let clearance = 0;
    const marks = ticks.map(tick => {
      const half = (Math.abs(x) * tick.size[0] + Math.abs(y) * tick.size[1]) / 2;
      clearance = Math.max(clearance, 0.6 * em + 2 * half);
      this.place(tick, ...out(tick.share, 0.6 * em + half));
      return [out(tick.share, 0), out(tick.share, 0.36 * em)];
    });
    const angle = (Math.atan2(end[1] - start[1], end[0] - start[0]) * 180 / Math.PI + 450.5) % 180 - 90.5;
    const scale = title && Math.min((length + 5 * em) / title.size[0], 1);
    if (scale > 0.6) this.place(title, ...out(0.5, clearance + 0.3 * em + title.size[1] / 2), angle, scale);
    return [[out(0, 0), out(1, 0)], ...marks];
  }

  // Text that would lie on earlier text is left out. A title has an `angle`, and is always shown.
  place(text, x, y, angle, scale = 1) {
    const [width, height] = text.size;
    if (angle === undefined) {
      if (this.taken.some(([u, v, w, h]) => Math.abs(u - x) < (w + width) / 2 + 2 && Math.abs(v - y) < (h + height) / 2)) return;
      this.taken.push([x, y, width, height]);
    }
    this.shown.add(text);
    this.words.get(text).setAttribute("transform", `translate(${x.toFixed(1)} ${y.toFixed(1)}) rotate(${angle || 0}) scale(${scale})`);
  }
};
