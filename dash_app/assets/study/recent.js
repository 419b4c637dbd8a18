// The recent studies: which work is listed, and the menu that reopens or forgets it.
(function (unsatviz) {
  const {make, button} = unsatviz.dom;
  const timeOf = record => new Date(record.when).toLocaleString([], {dateStyle: "medium", timeStyle: "short"});
  const menu = make("details", {id: "recent", className: "menu", hidden: true});
  const list = make("div");
  menu.append(make("summary", {id: "recent-title", textContent: "Recent studies"}), list);
  // The entry that follows this tab's work as it changes, and the entries that it must leave in place.
  let current = null, shown = "";
  const spared = new Set();
  // The entries that were listed as other work: another tab may still stand on them.
  let others = new Set();
  const EDITS = " and edits";

  function shelve(work, pending = []) {
    const key = work.about.key + (pending.length ? EDITS : "");
    unsatviz.memory.shelve({key, when: Date.now(), work, pending});
    return key;
  }

  async function reopen(record) {
    menu.open = false;
    await unsatviz.memory.loadTexts(record);
    unsatviz.reopen(record.work, record.pending);
  }

  async function forget(records) {
    await unsatviz.memory.loadTexts(records);
    await unsatviz.memory.forget(records.map(record => record.key));
    const what = records.length > 1 ? `${records.length} studies` : records[0].work.about.name;
    unsatviz.notice(`Forgotten: ${what}.`, "Undo", () => {
      records.forEach(unsatviz.memory.shelve);
      refresh();
    });
    refresh();
  }

  function row(record) {
    const name = record.work.about.name;
    const open = button(name, () => reopen(record), {className: "reopen"});
    open.append(make("small", {textContent: [timeOf(record), record.work.about.detail].filter(Boolean).join(" · ")}));
    const line = make("div", {className: "study"});
    line.append(open, button("Forget", () => forget([record]), {className: "link", ariaLabel: `Forget ${name}`}));
    return line;
  }

  async function refresh() {
    const records = (await unsatviz.memory.recent()).filter(record => record.key !== current);
    others = new Set(records.map(record => record.key));
    const listed = records.map(record => record.key + record.when).join();
    if (listed === shown) return records;
    shown = listed;
    menu.hidden = !records.length;
    list.replaceChildren(...records.map(row));
    if (records.length > 1) list.append(button("Forget all", () => forget(records), {className: "link"}));
    return records;
  }
  window.addEventListener("focus", refresh);

  unsatviz.recent = {
    menu,
    // Work that is about to be replaced stays in the list.
    spare(work) {
      if (work.about?.isOwn) spared.add(shelve(work));
    },
    // `pending` are edits that the server has not seen.
    follow(work, pending) {
      const earlier = current;
      current = work.about.isOwn || pending.length ? shelve(work, pending) : null;
      if (others.has(current) && !current.endsWith(EDITS)) spared.add(current);
      if (earlier && (current || earlier.endsWith(EDITS)) && earlier !== current && !spared.has(earlier)) unsatviz.memory.unshelve(earlier);
      refresh();
    },
    async offer() {
      const [last] = await refresh();
      if (last) unsatviz.notice(`Last worked on: ${last.work.about.name}, ${timeOf(last)}.`, "Reopen", () => reopen(last));
    },
  };
})(window.unsatviz = window.unsatviz || {});
