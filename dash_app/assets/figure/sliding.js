// Paints a sheet that comes in parts, while a slider moves. The viewer paints its solids, among the sheet's own axes and words.
(function (unsatviz) {
  const GLIDE_MILLISECONDS = 180;
  // A line this near to a face lies on it. It is less than in a turn, where a face may be seen at a graze.
  const TOUCHING = 0.003;
  // For each <svg> in motion: the elements of its words, by their markup.
  const wordsOf = new WeakMap();

  // Setting type is the browser's slowest step, so a word that is on the sheet already is only moved.
  function placeWords(svg, words) {
    const spare = wordsOf.get(svg), used = new Map();
    for (const [markup, transform] of words) {
      let word = spare.get(markup)?.shift();
      if (!word) {
        svg.insertAdjacentHTML("beforeend", markup);
        word = svg.lastElementChild;
      }
      if (word.getAttribute("transform") !== transform) word.setAttribute("transform", transform);
      used.set(markup, [...used.get(markup) || [], word]);
    }
    [...spare.values()].flat().forEach(word => word.remove());
    wordsOf.set(svg, used);
  }

  // In the order that a sheet has them: the lines on the solid, then those inside it, then dots.
  const layerOf = shape => shape.dots ? 2 : shape.onSolid ? 0 : 1;

  function paintSolid(svg, solid, place, gapsId) {
    const {poseOf, projector} = unsatviz.projection, shapes = [...solid.shapes].sort((a, b) => layerOf(a) - layerOf(b));
    const painter = new unsatviz.ScenePainter(svg, {...solid, shapes, axes: [], labels: [], em: 0, ink: "none"});
    const lines = document.createElementNS(svg.namespaceURI, "g");
    painter.paintSolid(projector(poseOf(solid.corners, solid.box), solid.box), TOUCHING);
    lines.setAttribute("clip-path", `url(#${gapsId})`);
    painter.shapes[0]?.before(lines);
    lines.append(...painter.shapes.filter((_, k) => shapes[k].lines));
    painter.group.setAttribute("class", "sliding");
    place.replaceWith(painter.group);
  }

  // The whole sheet, with a hole at each word. `corners` come in fours.
  function gapsAt(corners, id) {
    const holes = corners.map(([x, y], k) => `${k % 4 ? "L" : "M"}${x} ${y}`).join("");
    return `<clipPath id="${id}"><path clip-rule="evenodd" d="M0 0H9999V9999H0z${holes}"/></clipPath>`;
  }

  unsatviz.sliding = {
    paint(panel, sheet) {
      const inside = sheet.svg.indexOf(">") + 1, gapsId = `${panel.id}-gaps`;
      if (!wordsOf.has(panel.querySelector("svg"))) {
        panel.innerHTML = `${sheet.svg.slice(0, inside)}<g></g></svg>`;
        wordsOf.set(panel.querySelector("svg"), new Map());
      }
      const svg = panel.querySelector("svg"), shapes = svg.firstElementChild;
      shapes.innerHTML = sheet.svg.slice(inside, -"</svg>".length) + gapsAt(sheet.gaps, gapsId);
      const places = shapes.querySelectorAll('[data-trace="unpainted-solid"]');
      sheet.solids.forEach((solid, k) => paintSolid(svg, solid, places[k], gapsId));
      placeWords(svg, sheet.words);
    },
    // Where a lone solid's origin, and the end of its first axis, are on the screen.
    departure(panel, {solids}) {
      const toScreen = solids?.length === 1 && panel.querySelector("svg")?.getScreenCTM();
      return toScreen && solids[0].corners.slice(0, 2).map(corner => new DOMPoint(...corner).matrixTransform(toScreen));
    },
    // The true sheet is laid out afresh, which may move its scene a little. It glides there.
    arriveFrom(ends, {svg, data: {scenes}}) {
      const toSheet = svg.getScreenCTM()?.inverse();
      if (!toSheet || scenes.length !== 1 || matchMedia("(prefers-reduced-motion: reduce)").matches) return;
      const [from, fromEnd] = ends.map(end => end.matrixTransform(toSheet)), [[x, y], [endX, endY]] = scenes[0].corners;
      const scale = Math.hypot(fromEnd.x - from.x, fromEnd.y - from.y) / Math.hypot(endX - x, endY - y);
      const shift = [from.x - scale * x, from.y - scale * y];
      if (!(Math.abs(scale - 1) < 0.3) || Math.hypot(...shift) + 100 * Math.abs(scale - 1) < 0.5) return;
      const steps = {translate: [`${shift[0]}px ${shift[1]}px`, "0 0"], scale: [scale, 1]};
      svg.querySelectorAll(".turns").forEach(part => part.animate(steps, {duration: GLIDE_MILLISECONDS, easing: "ease-out"}));
    },
    isGliding: panel => Boolean(panel?.querySelector(".turns")?.getAnimations().length),
  };
})(window.unsatviz = window.unsatviz || {});
