// Finds what lies under a pointer in a sheet, and shows its values.
unsatviz.hover = (() => {
  const tip = Object.assign(document.createElement("div"), {className: "unsatviz-tip", hidden: true});

  // A probe that runs past its axes gives its points as `shares` of them.
  const isShown = ({shares}, weights) => !shares || shares[weights[0][0]].every((_, axis) =>
    Math.abs(weights.reduce((sum, [index, share]) => sum + share * shares[index][axis], 0) - 0.5) < 0.501);

  // Each find has `weights`: the probe's points that it lies between, and the share of each.
  function nearestOn(probe, [x, y]) {
    let best = {distance: Infinity};
    probe.points.forEach((start, index) => {
      if (!start) return;
      const end = probe.isLine && probe.points[index + 1] || start;
      const [across, down] = [end[0] - start[0], end[1] - start[1]];
      const along = ((x - start[0]) * across + (y - start[1]) * down) / (across ** 2 + down ** 2 || 1);
      const share = Math.min(Math.max(along, 0), 1);
      const distance = Math.hypot(start[0] + share * across - x, start[1] + share * down - y);
      const weights = share ? [[index, 1 - share], [index + 1, share]] : [[index, 1]];
      if (distance < best.distance && isShown(probe, weights)) best = {probe, distance, weights};
    });
    return best;
  }

  // Every face under the pointer. A folded surface has several.
  function within(probe, [x, y]) {
    return probe.faces.flatMap(face => {
      const corners = face.map(index => probe.points[index]);
      if (corners.includes(null)) return [];
      const [a, b, c] = corners, area = (p, q) => (p[0] - x) * (q[1] - y) - (p[1] - y) * (q[0] - x);
      const parts = [area(b, c), area(c, a), area(a, b)], whole = parts[0] + parts[1] + parts[2];
      if (!whole || parts.some(part => part / whole < 0)) return [];
      const weights = face.map((index, k) => [index, parts[k] / whole]);
      return isShown(probe, weights) ? [{probe, weights}] : [];
    });
  }

  // [across, down, nearness]. All of a flat chart is equally near.
  const placeOf = ({probe, weights}) => [0, 1, 2].map(axis =>
    weights.reduce((sum, [index, share]) => sum + share * (probe.points[index][axis] ?? 0), 0));

  // A test comes before a line, and a line before the nearest surface. `solids` has the triangles of each scene's
  // solid. Tests and circles are drawn over it, and it hides all else.
  function find(probes, point, reach, solids = []) {
    const isSeen = found => found.probe.texts
      || unsatviz.solid.seenParts([placeOf(found), placeOf(found)], solids[found.probe.scene] || []).length;
    for (const isTest of [true, false]) {
      const finds = probes.filter(probe => !probe.faces && Boolean(probe.texts) === isTest).map(probe => nearestOn(probe, point));
      const best = finds.filter(each => each.distance < reach).sort((one, other) => one.distance - other.distance).find(isSeen);
      if (best) return best;
    }
    const faces = probes.filter(probe => probe.faces).flatMap(probe => within(probe, point));
    return faces.sort((one, other) => placeOf(other)[2] - placeOf(one)[2]).find(isSeen) || null;
  }

  function valuesOf({probe, weights}) {
    const between = column => weights.reduce((sum, [index, share]) => sum + share * column[index], 0);
    return probe.values && Object.fromEntries(Object.entries(probe.values).map(([axis, column]) => [axis, between(column)]));
  }

  // Our markup, in which a user's own words are already escaped.
  function markupOf(found) {
    const {probe, weights} = found, values = valuesOf(found);
    if (!values) return probe.texts[probe.which[weights[0][0]]];
    return probe.template.replace(/%\{(x|y|z|customdata):[^}]*\}/g, (_, axis) => String(Number(values[axis].toPrecision(3))));
  }

  return {
    find, valuesOf,
    testOf: found => found?.probe.tests?.[found.weights[0][0]],
    show(found, event) {
      tip.hidden = !found;
      if (!found) return;
      if (!tip.isConnected) document.body.append(tip);
      tip.innerHTML = markupOf(found);
      tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 4)}px`;
      tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4)}px`;
    },
  };
})();
