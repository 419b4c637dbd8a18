// What the page says of itself: that it is working, that something failed, or that something can be taken back.
(function (unsatviz) {
  const {element, make, button} = unsatviz.dom;
  const TOAST_SECONDS = 9, NOTICE_SECONDS = 20;
  let jobs = 0, toastTimer = null, noticeTimer = null;

  function dismiss() {
    clearTimeout(noticeTimer);
    element("notice").replaceChildren();
  }

  // A job that may take a while, or fail.
  async function slowly(job) {
    unsatviz.working(1);
    try {
      await job();
    } catch (error) {
      if (element("export-dialog").open) element("preview-note").textContent = error.message;
      else if (!(error instanceof unsatviz.link.Away)) unsatviz.toast(error.message);
      else unsatviz.notice("That needs the server.", "Try again", () => slowly(job));
    }
    unsatviz.working(-1);
  }

  Object.assign(unsatviz, {
    dismiss, slowly,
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
      const words = make("span", {textContent: text});
      const offer = button(label, () => { dismiss(); action(); }, {id: "notice-action"});
      element("notice").append(words, offer, button("×", dismiss, {ariaLabel: "Dismiss"}));
      noticeTimer = setTimeout(dismiss, 1000 * NOTICE_SECONDS);
    },
  });
})(window.unsatviz = window.unsatviz || {});
