// Makes a sheet's texts and blocks things to click, drag and focus, and opens the editor on a text.
(function (unsatviz) {
  const {make, button} = unsatviz.dom;
  const SYMBOLS = "σ τ φ ψ χ θ ε α Δ ′ − °".split(" ");
  const MARKS = [["x₂", "Subscript", "_{", "}"], ["x²", "Superscript", "^{", "}"], ["𝑥", "Italic", "*", "*"]];
  let editor = null;

  function target(svg, corners, data) {
    const shape = document.createElementNS(svg.namespaceURI, "polygon");
    shape.setAttribute("points", corners.join(" "));
    shape.classList.add("target");
    for (const [key, value] of Object.entries(data)) if (value !== null) shape.dataset[key] = value;
    return svg.appendChild(shape);
  }

  function reachable(shape, key, label) {
    shape.dataset.focus = key;
    for (const [name, value] of [["tabindex", "0"], ["role", "button"], ["aria-label", label]]) shape.setAttribute(name, value);
  }

  function addTargets(panel, {words, handles, typed}, focused) {
    const svg = panel.querySelector("svg"), painted = svg.querySelectorAll("g[data-name]"), seen = new Set();
    painted.forEach(text => text.setAttribute("aria-hidden", "true"));
    handles.forEach(({name, box: [[left, bottom], [right, top]]}, index) => {
      const hasWords = words.some(word => word.handle === index), isBlock = /\/(legend|colour-bar)/.test(name);
      if (hasWords && !isBlock) return;
      const shape = target(svg, [[left, top], [right, top], [right, bottom], [left, bottom]], {handle: index});
      if (!hasWords) reachable(shape, name, "Arrow. Move its tail with the arrow keys");
    });
    words.forEach(({name, corners, handle}, index) => {
      const shape = target(svg, corners, {word: name, handle}), key = `${handles[handle]?.name} ${name}`;
      shape.painted = painted[index];
      if (seen.has(key) || !(name in typed)) return;
      seen.add(key);
      reachable(shape, key, `${painted[index].textContent}. Enter rewords it${handle === null ? "" : ", and the arrow keys move it"}`);
    });
    [...svg.querySelectorAll("[data-focus]")].find(shape => shape.dataset.focus === focused)?.focus({preventScroll: true});
  }

  // Shows a handle's texts moved by [across, down] points, until the server's sheet comes.
  function shift(panel, index, [across, down]) {
    for (const shape of panel.querySelectorAll(`[data-handle="${index}"]`)) {
      shape.classList.add("moving");
      for (const part of [shape, shape.painted].filter(Boolean)) {
        part.unmoved ??= part.getAttribute("transform") || "";
        part.setAttribute("transform", `translate(${across} ${down}) ${part.unmoved}`);
      }
    }
  }

  function move(panel, index, [across, down], delay = 0) {
    const {name, grip} = unsatviz.plots.sheet(panel).pointing.handles[index];
    unsatviz.plots.anchor(panel);
    unsatviz.act({do: "move", key: name, value: {...grip, by: [across, -down]}}, delay);
  }

  function close() {
    const opener = editor?.opener;
    editor?.remove();
    editor = null;
    if (opener?.isConnected) opener.focus({preventScroll: true});
  }

  function surround(box, before, after = "") {
    const {selectionStart: start, selectionEnd: end} = box, inside = after ? box.value.slice(start, end) : "";
    box.setRangeText(before + inside + after, start, end);
    box.selectionStart = box.selectionEnd = start + before.length + inside.length;
    box.focus();
  }

  function open(panel, shape) {
    const name = shape.dataset.word, {typed, changed, handles} = unsatviz.plots.sheet(panel).pointing;
    if (name.endsWith("-ticks")) return unsatviz.showAxes();
    close();
    const finish = value => {
      close();
      if (value !== typed[name]) unsatviz.act({do: "text", key: name, value});
    };
    const box = make("textarea", {id: "editor-text", value: typed[name], rows: 2, ariaLabel: "Text", spellcheck: false});
    const isNote = name.startsWith("note-");
    const isChanged = !isNote && (changed.includes(name) || changed.includes(handles[shape.dataset.handle]?.name));
    const remove = () => {
      close();
      unsatviz.act({do: "note", key: `${name.slice("note-".length)} remove`});
    };
    editor = make("div", {id: "editor", role: "dialog", ariaLabel: "Reword the text", opener: shape},
      box,
      make("div", {className: "symbols"},
        ...SYMBOLS.map(symbol => button(symbol, () => surround(box, symbol))),
        ...MARKS.map(([text, title, before, after]) => button(text, () => surround(box, before, after), {title, ariaLabel: title}))),
      make("p", {className: "quiet", textContent: "Type σ_3 for σ₃ and φ^b for φᵇ. Values that you keep still follow the fit."}),
      make("div", {className: "answers"},
        button("Apply", () => finish(box.value), {id: "editor-apply", className: "primary"}),
        button(isNote ? "Remove" : "Hide", isNote ? remove : () => finish(""), {id: "editor-hide"}),
        button("Restore", () => finish(null), {id: "editor-restore", hidden: !isChanged}),
        button("Cancel", close, {className: "link"})));
    editor.onkeydown = event => {
      if (event.key === "Escape") close();
      if (event.key !== "Enter" || event.target !== box || event.shiftKey) return;
      event.preventDefault();
      finish(box.value);
    };
    editor.apply = () => finish(box.value);
    document.body.append(editor);
    const around = shape.getBoundingClientRect(), {offsetWidth: width, offsetHeight: height} = editor;
    const below = around.bottom + 8 + height < innerHeight;
    editor.style.left = `${Math.max(Math.min(around.left, innerWidth - width - 8), 8)}px`;
    editor.style.top = `${Math.max(below ? around.bottom + 8 : around.top - height - 8, 8)}px`;
    box.focus();
    box.select();
  }

  // What was typed is never lost to a click elsewhere.
  document.addEventListener("pointerdown", ({target}) => editor && !editor.contains(target) && editor.apply(), true);

  unsatviz.editing = {addTargets, shift, move, open};
})(window.unsatviz = window.unsatviz || {});
