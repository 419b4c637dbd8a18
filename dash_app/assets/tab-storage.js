// What a tab keeps through a reload. Where site data is blocked, even naming `sessionStorage` throws.
(function (unsatviz) {
  unsatviz.tabStorage = {
    get(key) {
      try {
        return sessionStorage.getItem(key);
      } catch {
        return null;
      }
    },
    // Whether the text was kept.
    set(key, text) {
      try {
        sessionStorage.setItem(key, text);
        return true;
      } catch {
        return false;
      }
    },
  };
})(window.unsatviz = window.unsatviz || {});
