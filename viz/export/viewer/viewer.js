// One sheet in an <svg>. At rest it is as the typesetter set it. Turned, its scenes are painted here instead.
unsatviz.Viewer = class {
  static RADIANS_PER_PIXEL = 0.007;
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

  // Some poses, turned by so many radians. An oblique view straightens as it goes, so that nothing jumps.
  turned(poses, across, down) {
    const {between, fitted, orthographic} = unsatviz.projection;
    return poses.map((pose, k) => {
      const [around, up] = [pose.around - across, Math.min(Math.max(pose.up + down, -1.55), 1.55)];
      const share = Math.min(Math.hypot(across, down) / 0.5, 1);
      return between({...pose, around, up}, fitted(orthographic(around, up), this.data.scenes[k]), share);
    });
  }

  // So many pixels from where the scene was first held.
  turnBy(pixels) {
    this.glide = null;
    this.held ||= this.poses || this.rest;
    this.paint(this.turned(this.held, ...pixels.map(each => each * unsatviz.Viewer.RADIANS_PER_PIXEL)));
  }

  // Returns the direction of the eye, if the scene was turned.
  letGo() {
    const wasHeld = this.held;
    this.held = null;
    return wasHeld && unsatviz.projection.basis(this.poses[0])[2];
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

  pointOf({clientX, clientY}) {
    const {x, y} = new DOMPoint(clientX, clientY).matrixTransform(this.svg.getScreenCTM().inverse());
    return [x, y];
  }

  under(event) {
    const reach = (event.pointerType === "touch" ? 16 : 8) / this.svg.getScreenCTM().a;
    return unsatviz.hover.find(this.probes(), this.pointOf(event), reach);
  }
};
