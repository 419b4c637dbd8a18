// The browser's storage: each tab's work and history, the recent studies, and the large files that they name.
(function (unsatviz) {
  const WEEK = 7 * 24 * 3600 * 1000, MOST_RECENT = 30;
  const STORES = ["tabs", "recent", "texts"];
  // A duplicated tab inherits the old name, so each load takes a new one and the two never share a record.
  const name = `${Date.now()}-${Math.random()}`;
  const done = request => new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = request.onblocked = () => reject(request.error);
  });
  let database, hasWarned = false;

  function warn() {
    if (!hasWarned) unsatviz.toast("This browser cannot store your work. Use Save study before you close the tab.");
    hasWarned = true;
  }

  function begin() {
    const change = database.transaction(STORES, "readwrite");
    change.onabort = warn;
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
    loadTexts,
    // This tab's record from before a reload, if there is one.
    async recall() {
      try {
        const opening = indexedDB.open("unsatviz", 2);
        opening.onupgradeneeded = () => {
          const missing = STORES.filter(store => !opening.result.objectStoreNames.contains(store));
          for (const store of missing) opening.result.createObjectStore(store);
        };
        database = await done(opening);
        database.onversionchange = () => { database.close(); database = null; };
        const record = await done(begin().tabs.get(sessionStorage.getItem("unsatviz") || "none"));
        await loadTexts(record ?? null);
        sweep().catch(() => {});
        return record?.study ? {state: record} : record;  // An earlier release stored the bare state.
      } catch {
        return null;
      }
    },
    keep(record) {
      if (!database) return record.about?.isOwn && warn();
      const stores = begin();
      stores.tabs.put(record, name);
      putTexts(stores, record);
      stores.change.oncomplete = () => sessionStorage.setItem("unsatviz", name);
    },
    recent: async () => database ? newestFirst(await done(begin().recent.getAll())).slice(0, MOST_RECENT) : [],
    shelve(record) {
      if (!database) return;
      const stores = begin();
      stores.recent.put(record, record.key);
      putTexts(stores, record);
    },
    unshelve: key => database && begin().recent.delete(key),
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
