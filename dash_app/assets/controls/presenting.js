// Presentation mode. It belongs to the tab and not to the study, so it is no step for Undo and needs no server.
(function (unsatviz) {
  const {element} = unsatviz.dom;
  const KEPT = "unsatviz presenting", SHARE_FOR_TWO = 0.8;
  const isOn = () => document.documentElement.classList.contains("presenting");

  function set(on) {
    document.documentElement.classList.toggle("presenting", on);
    unsatviz.tabStorage.set(KEPT, on ? "yes" : "");
    element(on ? "main-plot" : "present")?.focus({preventScroll: true});
  }

  // A browser may refuse the full screen, as on a phone or in a frame. The mode then fills the window.
  function enter() {
    set(true);
    document.documentElement.requestFullscreen?.().catch(() => {});
  }

  function leave() {
    if (!isOn()) return;
    set(false);
    if (document.fullscreenElement) document.exitFullscreen();
  }

  unsatviz.presenting = {enter, leave};
  document.addEventListener("keydown", ({key}) => key === "Escape" && !document.querySelector("dialog[open]") && leave());
  // In the full screen, the browser keeps Esc to itself.
  document.addEventListener("fullscreenchange", () => document.fullscreenElement || leave());
  if (unsatviz.tabStorage.get(KEPT)) document.documentElement.classList.add("presenting");

  // The size of the figure's type in pixels, which follows the page's own; or undefined, for the usual size.
  unsatviz.presentedType = () => {
    if (!isOn()) return undefined;
    const pixels = parseFloat(getComputedStyle(document.body).fontSize);
    return document.querySelector("#side-plot:not([hidden])") ? SHARE_FOR_TWO * pixels : pixels;
  };
})(window.unsatviz = window.unsatviz || {});
