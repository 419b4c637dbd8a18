// Turns what the user does into actions.
(function (unsatviz) {
  const {element} = unsatviz.dom;
  const on = (type, listener) => document.addEventListener(type, listener, true);
  // A slider along a logarithmic axis counts through a list of values.
  const valueOf = (control, place) => control.dataset.stops?.split(" ")[place] ?? place;
  const actionOf = (control, place) => ({do: control.dataset.do, key: control.dataset.key, value: valueOf(control, place)});
  const PLAY_SECONDS = 4;
  let playing = null, typedIn = null;

  const upload = (kind, files) => unsatviz.slowly(async () => {
    const limit = Number(element("page").dataset.uploadLimit);
    const size = files.reduce((sum, file) => sum + file.size, 0);
    if (size > limit) throw new Error(`${files[0].name} is too large: the page takes ${limit / 1e6} MB at once. Use the unsatviz command, or thin the rows.`);
    const value = await Promise.all(files.map(file => new Promise((resolve, reject) => {
      const reader = new FileReader();
      reader.onload = () => resolve({name: file.name, content: reader.result.split(",")[1] || ""});
      reader.onerror = () => reject(new Error(`${file.name} cannot be opened. Drop files, not folders, and close them in other programs.`));
      reader.readAsDataURL(file);
    })));
    if (value.length) unsatviz.act({do: "upload", key: kind, value});
  });

  function slide(input) {
    if (unsatviz.isTravelling()) return;
    const control = input.closest("[data-do]"), reading = element(`reading-${control.dataset.key}`);
    input.dataset.moved = "";  // Its box is stale until the server answers.
    if (reading) reading.firstChild.data = `${Number((valueOf(control, input.value) / reading.dataset.size).toPrecision(4))} ${reading.dataset.unit}`;
    return unsatviz.drag(actionOf(control, input.value));
  }

  // A key moves a slider by one step, so the frames on either side of it are fetched while the user looks.
  function prepareSteps() {
    const input = document.activeElement;
    if (!input?.matches("[data-do] input[type=range]:focus-visible")) return;
    unsatviz.prepare(["stepUp", "stepDown"].map(step => {
      const moved = input.cloneNode();
      moved.value = input.value;
      moved[step]();
      return actionOf(input.closest("[data-do]"), moved.value);
    }));
  }
  on("focusin", prepareSteps);
  on("painted", () => unsatviz.isBehind() || setTimeout(prepareSteps));

  unsatviz.play = async button => {
    const run = playing = playing ? null : {};
    if (!run) return;
    button.firstChild.data = "Stop";
    // A value that was just typed moves the slider's ends.
    await unsatviz.caughtUp();
    // Shearing runs up its slider, and wetting runs down.
    const rising = element("cut-sheared-input"), input = rising ?? element("cut-cut_suction-input"), start = performance.now();
    for (let share = 0; playing === run && share < 1 && input?.isConnected;) {
      share = Math.min((performance.now() - start) / 1000 / PLAY_SECONDS, 1);
      input.value = input.max - (rising ? 1 - share : share) * (input.max - input.min);
      await slide(input);
      await new Promise(requestAnimationFrame);
    }
    if (playing && playing !== run) return;  // Play was pressed again.
    playing = null;
    button.firstChild.data = "Play";
    unsatviz.release();
  };

  on("click", ({target}) => {
    document.querySelectorAll(".menu[open]").forEach(menu => menu.contains(target) || menu.removeAttribute("open"));
    const button = target.closest("button");
    if (button?.dataset.download) return unsatviz.download(button);
    if (!button?.dataset.do) return;
    playing = null;
    unsatviz.act(actionOf(button, button.role === "checkbox" ? button.ariaChecked !== "true" : button.dataset.value));
  });

  on("click", ({target, clientX, clientY}) => {
    if (!target.dataset.pick) return;
    const {left, top, width, height} = target.getBoundingClientRect();
    unsatviz.act({do: "pick", key: target.dataset.pick, value: [(clientX - left) / width, (clientY - top) / height]});
  });

  on("input", ({target}) => {
    if (target.type !== "range") return;
    playing = null;
    slide(target);
  });
  on("pointerup", ({target}) => target.type === "range" && setTimeout(unsatviz.release));

  on("change", ({target}) => {
    const control = target.closest("[data-do]");
    if (target.type === "file") {
      upload(target.closest("[data-upload]").dataset.upload, [...target.files]).then(() => { target.value = ""; });
    } else if (control) {
      playing = null;
      unsatviz.page.touched(target.id);
      if (target.type === "range") unsatviz.release();
      else unsatviz.act(actionOf(control, target.value));
    }
  });

  on("keydown", ({key}) => key === "Escape" && document.querySelectorAll(".menu[open]").forEach(menu => menu.removeAttribute("open")));
  // While text is being typed, Ctrl+Z belongs to its box. Once it is entered, it belongs to the study.
  on("input", ({target}) => { typedIn = target.matches("input[type=text]") ? target : null; });
  on("change", () => { typedIn = null; });
  on("keydown", event => {
    if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
    const key = event.key.toLowerCase(), {target} = event;
    const isEditor = target.isContentEditable || target.matches("textarea, .ag-cell input[type=text]");
    if ((key !== "z" && key !== "y") || target === typedIn || isEditor) return;
    event.preventDefault();
    playing = null;
    if (key === "y" || event.shiftKey) unsatviz.redo();
    else unsatviz.undo();
  });
  on("cancel", event => {
    if (event.target.tagName !== "DIALOG") return;
    event.preventDefault();
    unsatviz.act({do: event.target.id === "import-dialog" ? "import" : "exporting", key: "close"});
  });

  on("dragover", event => event.preventDefault());
  on("drop", event => {
    event.preventDefault();
    upload(event.target.closest("[data-upload]")?.dataset.upload || "data", [...event.dataTransfer.files]);
  });

  on("paste", event => {
    const text = event.clipboardData.getData("text/plain"), cell = document.activeElement.closest("#table-grid .ag-cell");
    const isBlock = /[\t\n]/.test(text.trim());
    if (document.activeElement.matches("input[type=text]") ? !(cell && isBlock) : !(cell || isBlock)) return;
    event.preventDefault();
    if (cell) window.dash_ag_grid.getApi("table-grid").stopEditing(true);
    const place = cell && {row: Number(cell.parentElement.getAttribute("row-id")), column: Number(cell.getAttribute("col-id").slice(1)) || 0};
    unsatviz.act({do: "cells", value: {text, ...place}});
  });
})(window.unsatviz = window.unsatviz || {});
