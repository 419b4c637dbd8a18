// One sheet in an <svg>. At rest it is as the typesetter set it. Turned, its scenes are painted here instead.
unsatviz.Viewer = class {
  static RADIANS_PER_PIXEL = 0.007;
  // In radians: a turn that keeps the picture's shape, and the further turn in which it is fitted afresh.
  static SMALL_TURN = 0.2;
  static REFITTING_TURN = 0.35;
  // A whole turn looks down more steeply than a soil's surface rises, so that the top is seen from every side.
  static CIRCLING_UP = Math.PI / 4;
  // Straight along each axis: the line of sight's `around` and `up`.
  static ALONG = {"tau-stress": [-Math.PI / 2, 0], "tau-suction": [0, 0], "plan": [-Math.PI / 2, Math.PI / 2]};

  constructor(svg, data) {
    Object.assign(this, {svg, poses: null, glide: null, held: null});
    this.show(data);
  }

  // For a sheet that has just been put in the <svg>. A turned view stays as it is.
  show(data) {
    Object.assign(this, {data, painters: null});
    this.rest = data.scenes.map(scene => unsatviz.projection.poseOf(scene.corners, scene.box));
    this.svg.classList.toggle("can-turn", data.scenes.length > 0);
    if (this.poses) this.paint(this.poses);
  }

  // With no poses, the sheet is shown again.
  paint(poses) {
    this.poses = poses;
    this.svg.classList.toggle("is-turned", Boolean(poses));
    if (poses) {
      this.painters ||= this.data.scenes.map(scene => new unsatviz.ScenePainter(this.svg, scene));
      this.painters.forEach((painter, k) => painter.paint(poses[k]));
    } else {
      this.painters?.forEach(painter => painter.group.remove());
      this.painters = null;
    }
  }

  // From the present poses to others, or with none, back to the sheet.
  moveTo(poses, milliseconds = 700) {
    const from = this.poses || this.rest, to = poses || this.rest, began = performance.now(), glide = this.glide = {};
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) milliseconds = 1;
    const step = () => {
      if (this.glide !== glide) return;
      const time = (performance.now() - began) / milliseconds;
      if (time >= 1) {
        this.glide = null;
        return this.paint(poses);
      }
      this.paint(from.map((pose, k) => unsatviz.projection.between(pose, to[k], time * time * (3 - 2 * time))));
      requestAnimationFrame(step);
    };
    step();
  }

  // The sheet's poses, so many radians into a whole turn. An oblique view rises and straightens as it leaves the
  // sheet. The rest of the turn is at one size.
  circling(radians) {
    const {CIRCLING_UP, REFITTING_TURN} = unsatviz.Viewer, {aside, between, isOblique, orthographic} = unsatviz.projection;
    return this.rest.map((pose, k) => {
      const around = pose.around + radians, up = isOblique(pose) ? Math.max(pose.up, CIRCLING_UP) : pose.up;
      const allRound = Array.from({length: 24}, (_, step) => orthographic(step * Math.PI / 12, up));
      const share = Math.min(Math.abs(radians) / REFITTING_TURN, 1);
      return between({...pose, around}, {around, up, ...aside(allRound, this.data.scenes[k])}, share);
    });
  }

  // So many pixels from where the scene was first held. Past a small turn an oblique view straightens as it goes,
  // and the scene draws away from its key.
  turnBy(pixels) {
    const {RADIANS_PER_PIXEL, SMALL_TURN, REFITTING_TURN} = unsatviz.Viewer;
    const {aside, between, lookingAlong, orthographic} = unsatviz.projection;
    const [across, down] = pixels.map(each => each * RADIANS_PER_PIXEL), radians = Math.hypot(across, down);
    const share = Math.min(Math.max((radians - SMALL_TURN) / REFITTING_TURN, 0), 1);
    this.glide = null;
    this.held ||= this.poses || this.rest;
    this.isTurnSmall = !share;
    this.paint(this.held.map((pose, k) => {
      const sight = part => ({around: pose.around - part * across, up: Math.min(Math.max(pose.up + part * down, -1.55), 1.55)});
      const scene = this.data.scenes[k], kept = lookingAlong(pose, sight(Math.min(SMALL_TURN / radians, 1)), scene.box);
      const {around, up} = sight(1);
      return share ? between({...kept, around, up}, {around, up, ...aside([orthographic(around, up)], scene)}, share) : kept;
    }));
  }

  // If the scene was turned: the direction of the `eye`, and if the view is still oblique, its `depth` axis.
  // It is `kept` if it needs no fitting afresh.
  letGo() {
    if (!this.held) return null;
    this.held = null;
    const {basis, depthOf, isOblique} = unsatviz.projection, [pose] = this.poses;
    const [angle, scale] = depthOf(pose), isOnItsSide = angle > 90 === depthOf(this.rest[0])[0] > 90;
    const canStayOblique = isOnItsSide && angle >= 10 && angle <= 170 && scale >= 0.1 && scale <= 1.6;
    const depth = this.isTurnSmall && isOblique(pose) && canStayOblique ? [angle, scale] : null;
    return {eye: basis(pose)[2], depth, kept: Boolean(depth) || (this.isTurnSmall && !isOblique(pose))};
  }

  // The poses of a view by its name. The sheet's own view has none.
  posesOf(name) {
    const {clear, oblique, orthographic} = unsatviz.projection, along = unsatviz.Viewer.ALONG[name];
    const poses = this.data.scenes.map(scene => along ? orthographic(...along) : oblique(scene.sides[name === "left" ? "left" : "right"], scene.box));
    return this.looksAlong(poses) ? null : poses.map((pose, k) => clear(pose, this.data.scenes[k]));
  }

  looksAlong(poses) {
    const sight = pose => unsatviz.projection.basis(pose)[2];
    return poses.every((pose, k) => Math.hypot(...sight(pose).map((part, axis) => part - sight(this.rest[k])[axis])) < 0.01);
  }

  // The poses on the screen, for the viewer of the next sheet to start from.
  departure() {
    const {a: scale, e, f} = this.svg.getScreenCTM();
    const poses = (this.poses || this.rest).map(pose => ({
      ...pose, stretch: pose.stretch.map(part => part * scale), centre: [pose.centre[0] * scale + e, pose.centre[1] * scale + f],
    }));
    return {poses, wasTurned: Boolean(this.poses)};
  }

  arriveFrom({poses, wasTurned}) {
    const {a: scale, e, f} = this.svg.getScreenCTM();
    if (!poses.length || poses.length !== this.rest.length || (!wasTurned && this.looksAlong(poses))) return;
    const isNear = this.looksAlong(poses);
    this.poses = poses.map(pose => ({
      ...pose, stretch: pose.stretch.map(part => part / scale), centre: [(pose.centre[0] - e) / scale, (pose.centre[1] - f) / scale],
    }));
    this.moveTo(null, isNear ? 220 : 700);
  }

  // What answers a pointer, at its present place on the sheet.
  probes() {
    return [...this.data.probes, ...this.data.scenes.flatMap((scene, k) => {
      const project = unsatviz.projection.projector((this.poses || this.rest)[k], scene.box);
      return scene.probes.map(probe => ({...probe, scene: k, points: probe.points.map(point => point && project(point))}));
    })];
  }

  // The triangles of each scene's solid, at their present places.
  solids() {
    return this.data.scenes.map((scene, k) => {
      const project = unsatviz.projection.projector((this.poses || this.rest)[k], scene.box);
      return scene.meshes.filter(mesh => mesh.isSolid).flatMap(({points, faces}) => {
        const places = points.map(project);
        return faces.map(face => unsatviz.solid.triangle(...face.map(index => places[index])));
      });
    });
  }

  pointOf({clientX, clientY}) {
    const {x, y} = new DOMPoint(clientX, clientY).matrixTransform(this.svg.getScreenCTM().inverse());
    return [x, y];
  }

  under(event) {
    const reach = (event.pointerType === "touch" ? 16 : 8) / this.svg.getScreenCTM().a;
    return unsatviz.hover.find(this.probes(), this.pointOf(event), reach, this.solids());
  }
};
