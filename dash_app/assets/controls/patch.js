// Brings the page to the server's latest tree by changing only what differs, so focus, scroll and open menus stay.
(function (unsatviz) {
  const {element, make} = unsatviz.dom;
  const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
  const isComponent = node => node !== null && typeof node === "object" && "props" in node;
  const copy = value => value === undefined ? null : structuredClone(value);
  const stale = new Set();
  let shown = null;

  // Collects [id, props] in `changes`. False means that only a parent can make the change.
  function compare(before, after, changes) {
    if (Array.isArray(before) && Array.isArray(after)) {
      return before.length === after.length && after.every((node, index) => compare(before[index], node, changes));
    }
    if (!isComponent(before) || !isComponent(after)) return same(before, after);
    const id = after.props.id;
    if (before.type !== after.type || before.props.id !== id) return false;
    const props = {}, inner = [];
    for (const key of Object.keys({...before.props, ...after.props})) {
      const isKept = key === "children" ? compare(before.props[key], after.props[key], inner)
        : same(before.props[key], after.props[key]) && !(stale.has(id) && (key === "value" || key === "rowData"));
      if (!isKept) props[key] = copy(after.props[key]);
    }
    if (!("children" in props)) changes.push(...inner);
    if (Object.keys(props).length === 0) return true;
    if (id) changes.push([id, props]);
    return Boolean(id);
  }

  // What Dash's components cannot be told: a select's value, a range, colour or file input, an input's name, a modal dialog.
  function finish() {
    const each = (selector, action) => document.querySelectorAll(selector).forEach(action);
    if (!unsatviz.isBehind()) each("select[data-value]", select => { select.value = select.dataset.value; });
    each("[data-range]", slot => {
      if (slot.firstChild && unsatviz.isBehind()) return;
      const [min, max, step, value] = slot.dataset.range.split(" ");
      const input = slot.firstChild || slot.appendChild(make("input"));
      Object.assign(input, {type: "range", role: "slider", id: `${slot.id}-input`, min, max, step, value});
      delete input.dataset.moved;
    });
    each("[data-colour]", slot => {
      if (slot.firstChild && unsatviz.isBehind()) return;
      const input = slot.firstChild || slot.appendChild(make("input"));
      Object.assign(input, {type: "color", id: `${slot.id}-input`, value: slot.dataset.colour});
    });
    each("[data-label] input", input => { input.ariaLabel = input.closest("[data-label]").dataset.label; });
    each(".file-slot:empty", slot => {
      const multiple = slot.parentElement.dataset.upload === "data";
      slot.append(make("input", {type: "file", className: "unseen", multiple}));
    });
    each("details[data-unfold]", fold => {
      if (fold.dataset.unfold === "True" && !fold.wasUnfolded) fold.open = true;
      fold.wasUnfolded = fold.dataset.unfold === "True";
    });
    each("#recent-slot:empty", slot => slot.append(unsatviz.recent.menu));
    unsatviz.history.showButtons();
    each("dialog", dialog => {
      if (dialog.dataset.open === "True" && !dialog.open && !unsatviz.link.isAway()) dialog.showModal();
      if (dialog.dataset.open !== "True" && dialog.open) dialog.close();
    });
  }

  unsatviz.page = {
    // The user changed this control, so it must be set even if the server's value is as before.
    touched: id => stale.add(id),
    show(tree) {
      const changes = [], focused = document.activeElement?.id;
      // Where the focus goes if its control is taken away.
      const nearby = document.activeElement?.closest("section")?.querySelector("select")?.id;
      if (!shown) {
        const attributeFilter = ["data-value", "data-range", "data-colour", "data-open", "data-unfold"];
        new MutationObserver(finish).observe(element("page"), {subtree: true, childList: true, attributeFilter});
      }
      if (!compare(shown, tree, changes)) changes.splice(0, changes.length, ["page", {children: copy(tree)}]);
      shown = tree;
      stale.clear();
      for (const [id, props] of changes) {
        window.dash_clientside.set_props(id, props);
        // Dash leaves a box alone if its own value is unchanged, though a drag may have written another there.
        const box = element(id);
        if (box?.type === "text" && typeof props.value === "string") box.value = props.value;
      }
      finish();
      requestAnimationFrame(() => {
        if (document.activeElement !== document.body) return;
        (element(focused) || element(nearby))?.focus({preventScroll: true});
      });
    },
  };
})(window.unsatviz = window.unsatviz || {});
