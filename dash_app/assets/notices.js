// What the page says of itself: that it is working, that something failed, or that something can be taken back.
(function (unsatviz) {
  const TOAST_SECONDS = 9, NOTICE_SECONDS = 20;
  const element = id => document.getElementById(id);
  let jobs = 0, toastTimer = null, noticeTimer = null;

  function button(text, onclick, more = {}) {
    return Object.assign(document.createElement("button"), {type: "button", textContent: text, onclick, ...more});
  }

  function dismiss() {
    clearTimeout(noticeTimer);
    element("notice").replaceChildren();
  }

  Object.assign(unsatviz, {
    button, dismiss,
    working(change) {
      jobs += change;
      element("busy").textContent = jobs && !unsatviz.link.isAway() ? "Working…" : "";
    },
    toast(text) {
      element("toast").textContent = text;
      clearTimeout(toastTimer);
      toastTimer = setTimeout(() => { element("toast").textContent = ""; }, 1000 * TOAST_SECONDS);
    },
    // A short sentence with one thing to do about it.
    notice(text, label, action) {
      dismiss();
      const words = Object.assign(document.createElement("span"), {textContent: text});
      const offer = button(label, () => { dismiss(); action(); }, {id: "notice-action"});
      element("notice").append(words, offer, button("×", dismiss, {ariaLabel: "Dismiss"}));
      noticeTimer = setTimeout(dismiss, 1000 * NOTICE_SECONDS);
    },
  });
})(window.unsatviz = window.unsatviz || {});
