// Holds this tab's study, and sends the user's actions to the server in order.
(function (unsatviz) {
  const {element} = unsatviz.dom;
  // These wait their turn in the queue like any action, but the tab carries them out itself.
  const isLocal = action => ["undo", "redo", "reopen"].includes(action.do);
  // Of several of these in a row, the last says it all.
  const isSlide = action => ["slide", "slide-retention", "slide-figure", "cut", "turn", "move", "zoom"].includes(action?.do);
  const QUICK_MILLISECONDS = 120;
  let state = null, about = null, queue = [], sent = null, number = 0, timer = null, isStarted = false, isReady = false;
  let dragged = null, isTravelling = false, era = 0, singly = 0;

  const work = () => ({study: state.study, draft: state.draft, typed: state.typed, about});
  const pending = () => [...(sent || []), ...queue];

  const snapshot = (actions, screen = unsatviz.plots.screen()) => ({state, actions, screen});

  function remember() {
    if (!state) return;
    const waiting = dragged ? [...pending(), dragged] : pending();
    unsatviz.memory.keep({state, about, history: unsatviz.history.stacks, pending: waiting});
    if (about) unsatviz.recent.follow(work(), waiting.filter(action => !isLocal(action)));
  }

  function travel(action) {
    let step = {work: action.work, isReplaced: true};
    if (action.do === "reopen") unsatviz.history.add({work: work(), isReplaced: true});
    else step = unsatviz.history.move(action.do, work());
    if (!step) return;
    if (step.isReplaced) unsatviz.recent.spare(work());
    // Turning the figure is no step, so Undo leaves the view as it is.
    const {study, draft, typed = {}} = step.work, seen = action.do === "reopen" ? study : state.study;
    const view = {camera: seen.camera, export: {...study.export, view: seen.export.view}};
    state = {...state, study: {...study, ...view}, draft, typed, highlight: null};
    about = step.work.about;
    unsatviz.dismiss();
  }

  function nextActions() {
    while (queue.length && isLocal(queue[0])) {
      const action = queue.shift();
      if (state) travel(action);
    }
    const local = queue.findIndex(isLocal);
    const count = local < 0 ? queue.length : local;
    return queue.splice(0, singly ? 1 : count);
  }

  async function send() {
    if (sent || !isReady) return;
    const actions = sent = nextActions();
    const request = {...snapshot(actions), number: ++number, by_digest: true};
    let response;
    unsatviz.working(1);
    try {
      response = await (await unsatviz.link.request("act", request)).json();
    } catch (error) {
      response = error instanceof unsatviz.link.Away ? null : {fault: error.message};
    }
    sent = null;
    unsatviz.working(-1);
    if (!response) {
      queue.unshift(...actions);
      return remember();
    }
    unsatviz.link.isBack();
    singly = Math.max(singly - 1, 0);
    if (response.fault) recover(response.fault, actions);
    else settle(response, request.screen);
  }

  // One bad action must not take others with it, nor leave its value standing in a box.
  function recover(fault, actions) {
    if (actions.length > 1) {
      queue.unshift(...actions);
      singly = actions.length;
    } else {
      unsatviz.toast(fault);
    }
    if (actions.length || queue.length) send();
  }

  function act(action, delay = 0) {
    const last = queue.at(-1);
    if (isSlide(action) && last?.do === action.do && last.key === action.key) queue.pop();
    queue.push(action);
    unsatviz.history.showButtons();
    clearTimeout(timer);
    remember();  // Before it is sent, since the tab may close before the answer.
    if (!unsatviz.link.isAway()) timer = setTimeout(send, delay);
  }

  function record(steps) {
    for (const {work, isReplaced} of steps) {
      unsatviz.history.add({work, isReplaced});
      if (isReplaced) unsatviz.recent.spare(work);
    }
    if (steps.length) unsatviz.dismiss();
    const loss = steps.findLastIndex(step => step.notice);
    if (loss < 0) return;
    unsatviz.notice(steps[loss].notice, "Undo", () => steps.slice(loss).forEach(() => unsatviz.undo()));
  }

  function settle(response, screen) {
    for (const [digest, text] of Object.entries(response.texts)) unsatviz.texts.add(digest, text);
    record(response.steps);
    ({state, about} = response);
    remember();
    if (queue.length) return send();
    if (dragged) return follow(dragged);
    show(response, screen);
  }

  function show(response, screen) {
    era++;
    isTravelling = false;
    unsatviz.page.show(response.page);
    const shown = number;
    unsatviz.plots.show(response.sheets, screen).then(() => { document.body.dataset.settled = shown; });
    if (state.exporting) unsatviz.preview();
  }

  // Any request that needs the study. It sees every edit so far, and then `extra`.
  async function post(path, extra = [], screen = undefined, progress = undefined) {
    while (pending().some(isLocal) && !unsatviz.link.isAway()) await new Promise(done => setTimeout(done, 20));
    if (unsatviz.link.isAway()) throw new unsatviz.link.Away("The server is away. Try again when it is back.");
    return unsatviz.link.request(path, snapshot([...pending(), ...extra], screen), progress);
  }

  function showValues(kind, values = {}) {
    for (const [name, text] of Object.entries(values)) {
      const box = element(`${kind}-${name}`);
      if (!box) continue;
      if (box.value !== text) box.value = text;
      unsatviz.page.touched(box.id);
    }
  }

  const complain = error => { if (!(error instanceof unsatviz.link.Away)) unsatviz.toast(error.message); };

  // The figure alone: quickly, if it is following an action in `motion`. One that a newer page has overtaken is nothing.
  async function nextFrame(motion) {
    const started = era, from = state, screen = unsatviz.plots.screen(motion?.do), canKeep = isOnlyEdit(motion);
    const {sheets, values, figureValues} = await (await post("frame", motion ? [motion] : [], screen)).json();
    if (started !== era || (motion && !sheets.main)) return;
    const frame = {sheets, screen, ...(motion && {values, figureValues})};
    if (canKeep && from === state) unsatviz.keptFrames.keep(state, motion, frame);
    return frame;
  }

  // Whether a slider's frame depends on nothing but the study and the slider's place.
  const isOnlyEdit = motion => Boolean(motion?.do) && pending().every(edit => edit.do === motion.do && edit.key === motion.key);
  const keptFrame = motion => isOnlyEdit(motion) && unsatviz.keptFrames.find(state, unsatviz.plots.screen(motion.do), motion);

  // Frames that the user is likely to ask for next. Nothing is lost if one fails.
  async function prepare(motions) {
    for (const motion of motions) {
      if (unsatviz.isBehind() || unsatviz.link.isAway()) return;
      if (!keptFrame(motion)) await nextFrame(motion).catch(() => {});
    }
  }

  async function showFrame(frame) {
    if (!frame) return;
    showValues("parameter", frame.values);
    showValues("figure-parameter", frame.figureValues);
    await unsatviz.plots.show(frame.sheets, frame.screen);
  }

  const redraw = motion => nextFrame(motion).then(showFrame).catch(complain);

  // Each request is for the slider's latest place, so the figure never lags behind a backlog. While frames come quickly
  // two are asked for at once, so that the server need not wait for the browser between them.
  const frames = {next: null, underWay: 0, asked: 0, painted: 0, milliseconds: Infinity};

  async function follow(action) {
    const hasRoom = () => frames.underWay < (frames.milliseconds < QUICK_MILLISECONDS ? 2 : 1);
    const kept = keptFrame(action);
    frames.next = kept ? null : action;
    if (kept) {
      frames.painted = ++frames.asked;
      return showFrame(kept).catch(complain);
    }
    while (frames.next && hasRoom()) {
      const motion = frames.next, turn = ++frames.asked, began = performance.now();
      Object.assign(frames, {next: null, underWay: frames.underWay + 1});
      const frame = await nextFrame(motion).catch(complain);
      Object.assign(frames, {milliseconds: performance.now() - began, underWay: frames.underWay - 1});
      if (!frame || turn < frames.painted) continue;
      frames.painted = turn;
      await showFrame(frame).catch(complain);
    }
  }

  async function start() {
    const kept = await unsatviz.memory.recall();
    if (kept) {
      ({state, about} = kept);
      Object.assign(unsatviz.history.stacks, kept.history);
      queue.unshift(...(kept.pending || []));
    }
    isReady = true;
    unsatviz.link.start();
    await send();
    if (!kept) unsatviz.recent.offer();
  }
  window.addEventListener("pagehide", () => unsatviz.isBehind() && remember());

  // A slider's last place comes first, so that it is what Undo takes back.
  function afterSlider(action) {
    isTravelling = true;
    unsatviz.release();
    act(action);
  }

  Object.assign(unsatviz, {
    act, post, redraw, prepare,
    resume: send,
    // Until Undo or Redo is answered, the sliders still stand where the study was before it.
    isTravelling: () => isTravelling && Boolean(sent || queue.length),
    isBehind: () => Boolean(sent || queue.length || dragged),
    // Resolves once every edit so far is answered and on the page.
    async caughtUp() {
      unsatviz.release(0);
      while (pending().length && !unsatviz.link.isAway()) await new Promise(done => setTimeout(done, 20));
      await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
    },
    undo: () => afterSlider({do: "undo"}),
    redo: () => afterSlider({do: "redo"}),
    reopen(work, edits) {
      afterSlider({do: "reopen", work});
      edits.forEach(edit => act(edit));
    },
    drag(action) {
      // Another slider may be in hand, as it is during Play. Its place is kept.
      if (dragged && (dragged.do !== action.do || dragged.key !== action.key)) unsatviz.release(0);
      dragged = action;
      return follow(action);
    },
    // The rest of the page waits a moment, so that it does not compete with the figure's last repaint.
    release(delay = 220) {
      const last = dragged;
      dragged = null;
      if (last) act(last, delay);
    },
    picked: index => Number.isInteger(index) && state.study.data.length && act({do: "highlight", key: index}),
  });

  const cellOf = change => ({row: Number(change.rowId), column: Number(change.colId.slice(1)), text: change.value ?? ""});
  window.dash_clientside = Object.assign(window.dash_clientside || {}, {
    unsatviz: {
      started() {
        if (!isStarted) start();
        isStarted = true;
      },
      tableEdited(changes) {
        unsatviz.page.touched("table-grid");
        changes?.forEach(change => act({do: "cells", value: cellOf(change)}));
      },
      testTicked(changes) {
        if (changes) unsatviz.page.touched("tests-grid");
        changes?.forEach(change => act({do: "use", key: change.rowId, value: change.value}));
      },
      testClicked(cell) {
        if (cell && cell.colId !== "used") act({do: "highlight", key: cell.rowId});
      },
    },
  });
})(window.unsatviz = window.unsatviz || {});
