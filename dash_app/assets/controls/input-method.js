// While Chinese, Japanese or Korean text is being composed, Enter, Escape, Tab and the arrows belong to the input method.
// They are stopped here, before any editor, box, grid or dialog hears of them.
(function () {
  // Safari ends the composition before it sends the key that ended it. Only this code then tells that key apart.
  const TAKEN_BY_INPUT_METHOD = 229;
  window.addEventListener("keydown", event => {
    if (event.isComposing || event.keyCode === TAKEN_BY_INPUT_METHOD) event.stopImmediatePropagation();
  }, true);
})();
