// The browser's storage: each tab's work and history, the recent studies, and the large files that they name.
(function (unsatviz) {
  const WEEK = 7 * 24 * 3600 * 1000, MOST_RECENT = 30, OPENING_MILLISECONDS = 10000;
  const STORES = ["tabs", "recent", "texts"];
  // A duplicated tab inherits the old name, so each load takes a new one and the two never share a record.
  const name = `${Date.now()}-${Math.random()}`;
  const done = request => new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = request.onblocked = () => reject(request.error);
  });
  const NOT_KEPT = "This browser is not keeping your work: its storage is blocked or full. Use Save study before you reload or close the tab.";
  const warning = unsatviz.dom.make("div", {id: "not-kept", role: "status"});
  // The kinds of record whose last writing failed.
  const failing = new Set();
  let database;

  function report(kind, isKept) {
    if (isKept) failing.delete(kind);
    else failing.add(kind);
    const text = failing.size ? NOT_KEPT : "";
    if (warning.textContent !== text) warning.textContent = text;
    if (text && !warning.isConnected) document.body.prepend(warning);
  }

  function open() {
    const opening = indexedDB.open("unsatviz", 2);
    opening.onupgradeneeded = () => {
      const missing = STORES.filter(store => !opening.result.objectStoreNames.contains(store));
      for (const store of missing) opening.result.createObjectStore(store);
    };
    // A browser may never answer, and the page must open all the same.
    return Promise.race([done(opening), new Promise((_, reject) => setTimeout(reject, OPENING_MILLISECONDS))]);
  }

  function begin() {
    const change = database.transaction(STORES, "readwrite");
    return Object.fromEntries([["change", change], ...STORES.map(store => [store, change.objectStore(store)])]);
  }

  // A text goes in with the record that names it, so that another tab's sweep cannot come between them.
  function putTexts(stores, record) {
    for (const digest of unsatviz.texts.digestsIn(record)) {
      const text = unsatviz.texts.get(digest);
      if (!text) continue;
      stores.texts.getKey(digest).onsuccess = ({target}) => target.result || stores.texts.put(text, digest);
    }
  }

  // Storage may be missing, full, or cleared while the page is open. None of these may stop an edit.
  function write(kind, key, record, finish = () => true) {
    try {
      const stores = begin();
      stores.change.onabort = () => report(kind, false);
      stores.change.oncomplete = () => report(kind, finish());
      stores[kind].put(record, key);
      putTexts(stores, record);
    } catch {
      report(kind, false);
    }
  }

  async function recent() {
    try {
      return newestFirst(await done(begin().recent.getAll())).slice(0, MOST_RECENT);
    } catch {
      return [];
    }
  }

  async function loadTexts(record) {
    const {texts} = begin();
    for (const digest of unsatviz.texts.digestsIn(record)) {
      const text = unsatviz.texts.get(digest) ?? await done(texts.get(digest));
      if (text) unsatviz.texts.add(digest, text);
    }
  }

  const newestFirst = records => records.sort((a, b) => b.when - a.when);

  async function sweep() {
    const {tabs, recent, texts} = begin();
    tabs.delete(IDBKeyRange.upperBound(String(Date.now() - WEEK)));
    const studies = newestFirst(await done(recent.getAll()));
    for (const record of studies.splice(MOST_RECENT)) recent.delete(record.key);
    const needed = unsatviz.texts.digestsIn([studies, await done(tabs.getAll())]);
    for (const digest of await done(texts.getAllKeys())) {
      if (!needed.has(digest)) texts.delete(digest);
    }
  }

  unsatviz.memory = {
    loadTexts, recent,
    // This tab's record from before a reload, if there is one.
    async recall() {
      try {
        database = await open();
        database.onversionchange = () => { database.close(); database = null; };
        const record = await done(begin().tabs.get(unsatviz.tabStorage.get("unsatviz") || "none"));
        await loadTexts(record ?? null);
        sweep().catch(() => {});
        return record?.study ? {state: record} : record;  // An earlier release stored the bare state.
      } catch {
        return null;
      }
    },
    keep: record => write("tabs", name, record, () => unsatviz.tabStorage.set("unsatviz", name)),
    shelve: record => write("recent", record.key, record),
    unshelve(key) {
      try {
        begin().recent.delete(key);
      } catch {
        // Without storage there is no entry to take away.
      }
    },
    // The record of a tab that was closed on a study holds it too.
    async forget(keys) {
      const {tabs, recent} = begin();
      for (const key of keys) recent.delete(key);
      for (const tab of await done(tabs.getAllKeys())) {
        const record = await done(tabs.get(tab));
        if (tab !== name && keys.includes(record.about?.key)) tabs.delete(tab);
      }
      await sweep();
    },
  };
})(window.unsatviz = window.unsatviz || {});
