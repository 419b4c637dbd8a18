// What a tab keeps through a reload. Where site data is blocked, even naming `sessionStorage` throws.
(function (unsatviz) {
  // One site may have several explorers, and a tab that goes from one to another must not bring its study along.
  const ofThisPage = key => location.pathname === "/" ? key : `${key} ${location.pathname}`;

  unsatviz.tabStorage = {
    get(key) {
      try {
        return sessionStorage.getItem(ofThisPage(key));
      } catch {
        return null;
      }
    },
    // Whether the text was kept.
    set(key, text) {
      try {
        sessionStorage.setItem(ofThisPage(key), text);
        return true;
      } catch {
        return false;
      }
    },
  };
})(window.unsatviz = window.unsatviz || {});
