// Shows the frame for the sliders' places. Every frame was typeset in advance.
(async function () {
  const element = id => document.getElementById(id);
  const figure = element("figure"), panes = [...figure.children];
  const controls = [...document.querySelectorAll(".control")].map(row => ({
    way: row.dataset.way, turns: row.dataset.turns && JSON.parse(row.dataset.turns), texts: JSON.parse(row.dataset.texts),
    input: row.querySelector("input"), output: row.querySelector("output"), button: row.querySelector("button"),
  }));
  const SECONDS = {"round": 9, "down": 5, "up": 5, "to-and-fro": 3};
  const failed = new Map(Object.entries(JSON.parse(element("frames").dataset.failed)).map(([k, text]) => [Number(k), text]));
  let playing = null;

  // Side by side or one over the other, whichever makes them larger.
  function fit() {
    const page = getComputedStyle(document.body), isBeside = page.flexDirection === "row";
    const spare = 2 * parseFloat(page.paddingTop), form = element("controls");
    const width = document.body.clientWidth - spare - (isBeside ? form.offsetWidth : 0);
    const height = document.body.clientHeight - spare - (isBeside ? 0 : form.offsetHeight);
    const [widths, heights] = ["width", "height"].map(side => panes.map(pane => pane.viewBox.baseVal[side]));
    const sum = sizes => sizes.reduce((a, b) => a + b);
    const inRow = Math.min(width / sum(widths), height / Math.max(...heights));
    const inColumn = Math.min(width / Math.max(...widths), height / sum(heights));
    const scale = Math.max(inRow, inColumn, 0.1);
    figure.style.flexDirection = inRow >= inColumn ? "row" : "column";
    panes.forEach((pane, k) => { pane.style.cssText = `width:${widths[k] * scale}px;height:${heights[k] * scale}px;max-height:none`; });
  }
  fit();
  addEventListener("resize", fit);

  if (!window.DecompressionStream) {
    element("status").textContent = "The sliders need a newer browser.";
    return;
  }
  const {elements, frames, viewed} = await unsatviz.unpacked(element("frames").textContent);
  const turn = controls.find(control => control.turns), framed = controls.filter(control => control !== turn);
  let viewers = [], shown = null, angle = 0;

  // What the viewer is told of a sheet, with its shared parts put back.
  const whole = data => Object.fromEntries(Object.entries(data).map(([key, value]) => {
    if (key === "scenes") return [key, value.map(whole)];
    return [key, ["meshes", "shapes", "labels", "axes", "probes"].includes(key) ? value.map(index => JSON.parse(elements[index])) : value];
  }));

  const place = () => framed.reduce((found, {input, texts}) => found * texts.length + input.valueAsNumber, 0);

  function show() {
    const now = place();
    if (now !== shown) {
      viewers = panes.map((pane, k) => {
        pane.innerHTML = frames[now][k].map(index => elements[index]).join("");
        viewers[k]?.show(whole(viewed[now][k]));
        return viewers[k] || new unsatviz.Viewer(pane, whole(viewed[now][k]));
      });
    }
    shown = now;
    if (turn && angle !== turn.turns[turn.input.value]) {
      const [viewer] = viewers;
      angle = turn.turns[turn.input.value];
      const radians = Math.atan2(Math.sin(angle * Math.PI / 180), Math.cos(angle * Math.PI / 180));
      viewer.glide = null;
      viewer.paint(angle ? viewer.circling(radians) : null);
    }
    for (const {input, output, texts, way} of controls) {
      // Past failure the figure stays at that moment, and so does the reading.
      output.textContent = way === "down" && failed.has(now) ? failed.get(now) : texts[input.value];
      input.setAttribute("aria-valuetext", output.textContent);
    }
    document.body.classList.toggle("failed", failed.has(now));
    element("status").textContent = failed.has(now) ? element("status").dataset.failure : "";
  }

  function setPlaying(run) {
    playing = run;
    element("play").textContent = element("play").dataset[run ? "pause" : "play"];
    controls.forEach(control => control.button.setAttribute("aria-pressed", control === run?.control));
  }

  // Wetting and shearing stop at failure, or at their end. The others go on until they are paused.
  function play(control) {
    const {input, way} = control, last = Number(input.max);
    if (way === "down" && (failed.has(place()) || input.value === "0")) input.value = last;
    if (way === "up" && input.valueAsNumber === last) input.value = 0;
    const run = {control}, first = input.valueAsNumber, began = performance.now();
    setPlaying(run);
    show();
    requestAnimationFrame(function advance(now) {
      if (playing !== run) return;
      const steps = Math.floor(Math.max(now - began, 0) / 1000 / SECONDS[way] * (last + 1));
      let value = last - Math.abs(last - (first + steps) % (2 * last));
      if (way === "round") value = (first + steps) % (last + 1);
      if (way === "up") value = Math.min(first + steps, last);
      // One step at a time, so that a slow machine cannot pass over the moment of failure.
      if (way === "down") value = Math.max(first - steps, input.valueAsNumber - 1, 0);
      if (value !== input.valueAsNumber) {
        input.value = value;
        show();
      }
      if (way === "up" ? value === last : way === "down" && (value === 0 || failed.has(place()))) setPlaying(null);
      else requestAnimationFrame(advance);
    });
  }

  const toggle = control => playing?.control === control ? setPlaying(null) : play(control);
  const leader = controls.find(control => ["down", "up"].includes(control.way)) || controls[0];
  element("play").onclick = () => playing ? setPlaying(null) : play(leader);
  element("reset").onclick = () => {
    setPlaying(null);
    controls.forEach(({input}) => { input.value = input.defaultValue; });
    show();
    look(null);
  };
  for (const control of controls) {
    control.button.onclick = () => toggle(control);
    control.input.oninput = () => {
      if (playing?.control === control) setPlaying(null);
      show();
    };
    control.input.onkeydown = event => {
      if (event.key !== " ") return;
      event.preventDefault();
      toggle(control);
    };
  }
  document.querySelectorAll("[disabled]").forEach(control => { control.disabled = false; });
  show();
  const [look] = viewers.map((viewer, k) => unsatviz.control(viewer, k ? null : document.querySelector(".views")));
  angle = 0;
  fit();
  show();
  document.body.dataset.ready = "yes";
})();
