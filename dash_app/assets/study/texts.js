// The one copy of each large file in this tab. Studies, undo steps and requests name it by its digest.
(function (unsatviz) {
  const texts = new Map();

  // Every digest in a study, or in any record that holds studies.
  function digestsIn(value, found = new Set()) {
    if (value === null || typeof value !== "object") return found;
    if (typeof value.digest === "string") found.add(value.digest);
    for (const [key, part] of Object.entries(value)) {
      if (key !== "lines") digestsIn(part, found);
    }
    return found;
  }

  unsatviz.texts = {
    digestsIn,
    get: digest => texts.get(digest),
    add: (digest, text) => texts.set(digest, text),
    of: state => [...digestsIn(state)].map(digest => texts.get(digest)).filter(Boolean),
  };
})(window.unsatviz = window.unsatviz || {});
