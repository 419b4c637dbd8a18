// Which parts of a line an opaque solid hides. Points are [across, down, nearness].
unsatviz.solid = (() => {
  // A line this near to a face lies on it. The scene's box is about 1 wide.
  const TOUCHING = 0.012;

  function triangle(a, b, c) {
    const [xs, ys] = [0, 1].map(k => [a[k], b[k], c[k]]);
    return {a, b, c, left: Math.min(...xs), right: Math.max(...xs), top: Math.min(...ys), bottom: Math.max(...ys)};
  }

  function hides({a, b, c, left, right, top, bottom}, x, y, nearness) {
    if (x < left || x > right || y < top || y > bottom) return false;
    const area = (p, q) => (p[0] - x) * (q[1] - y) - (p[1] - y) * (q[0] - x);
    const u = area(b, c), v = area(c, a), w = area(a, b), whole = u + v + w;
    // A face that is seen edge on hides nothing.
    if (Math.abs(whole) < 1 || u / whole < 0 || v / whole < 0 || w / whole < 0) return false;
    return (u * a[2] + v * b[2] + w * c[2]) / whole > nearness;
  }

  // The runs of a line that are seen. Each segment is seen or hidden whole, by its middle.
  function seenParts(points, triangles, touching = TOUCHING) {
    const parts = [];
    let run = null;
    for (let k = 1; k < points.length; k++) {
      const [x, y, nearness] = points[k].map((part, axis) => (part + points[k - 1][axis]) / 2);
      if (triangles.some(each => hides(each, x, y, nearness + touching))) run = null;
      else if (run) run.push(points[k]);
      else parts.push(run = [points[k - 1], points[k]]);
    }
    return parts;
  }

  return {triangle, seenParts};
})();
