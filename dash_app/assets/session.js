// Holds this tab's study, and sends the user's actions to the server in order.
(function (unsatviz) {
  const element = id => document.getElementById(id);
  // These wait their turn in the queue like any action, but the tab carries them out itself.
  const isLocal = action => ["undo", "redo", "reopen"].includes(action.do);
  const isSlide = action => ["slide", "cut"].includes(action?.do);
  let state = null, about = null, queue = [], sent = null, number = 0, timer = null, isStarted = false, isReady = false;
  let takesCamera = true, dragged = null, isFollowing = false, era = 0, singly = 0;

  const work = () => ({study: state.study, draft: state.draft, about});
  const pending = () => [...(sent || []), ...queue];

  function snapshot(actions) {
    const camera = !takesCamera && unsatviz.plots.camera();
    if (state && camera) state.study.camera = camera;
    return {state, actions, screen: unsatviz.plots.screen()};
  }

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
    takesCamera ||= action.do === "reopen";
    const camera = action.do === "reopen" ? step.work.study.camera : state.study.camera;
    state = {...state, study: {...step.work.study, camera}, draft: step.work.draft, highlight: null};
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
    let response;
    unsatviz.working(1);
    try {
      const request = {...snapshot(actions), number: ++number, by_digest: true};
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
    else settle(response, actions);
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
    if (unsatviz.link.isAway()) remember();
    else timer = setTimeout(send, delay);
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

  function settle(response, actions) {
    const isNewView = action => action.do === "example" || action.do === "upload";
    takesCamera ||= actions.some(isNewView) && JSON.stringify(response.state.study.camera) !== JSON.stringify(state?.study.camera);
    takesCamera ||= actions.some(action => action.do === "look");
    for (const [digest, text] of Object.entries(response.texts)) unsatviz.texts.add(digest, text);
    record(response.steps);
    ({state, about} = response);
    remember();
    if (queue.length) return send();
    if (dragged) return follow(dragged);
    show(response);
  }

  function show(response) {
    era++;
    unsatviz.page.show(response.page);
    const shown = number;
    unsatviz.plots.show(response, takesCamera).then(() => { document.body.dataset.settled = shown; });
    takesCamera = false;
    if (state.exporting) unsatviz.preview();
  }

  // Any request that needs the study. It sees every edit so far, and then `extra`.
  async function post(path, extra = []) {
    while (pending().some(isLocal) && !unsatviz.link.isAway()) await new Promise(done => setTimeout(done, 20));
    if (unsatviz.link.isAway()) throw new unsatviz.link.Away("The server is away. Try again when it is back.");
    return unsatviz.link.request(path, snapshot([...pending(), ...extra]));
  }

  function showValues(values) {
    for (const [name, text] of Object.entries(values)) {
      const box = element(`parameter-${name}`);
      if (!box) continue;
      box.value = text;
      unsatviz.page.touched(box.id);
    }
  }

  // One request at a time, always for the slider's latest place, so the figure never lags behind a backlog.
  async function follow(action) {
    follow.next = action;
    if (isFollowing) return;
    isFollowing = true;
    while (follow.next) {
      const [latest, started] = [follow.next, era];
      follow.next = null;
      try {
        const pictures = await (await post("live", [latest])).json();
        if (started !== era || !pictures.main) continue;
        showValues(pictures.values);
        await unsatviz.plots.show(pictures, false);
      } catch (error) {
        if (!(error instanceof unsatviz.link.Away)) unsatviz.toast(error.message);
      }
    }
    isFollowing = false;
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
    unsatviz.release();
    act(action);
  }

  Object.assign(unsatviz, {
    act, post,
    resume: send,
    isBehind: () => Boolean(sent || queue.length || dragged),
    undo: () => afterSlider({do: "undo"}),
    redo: () => afterSlider({do: "redo"}),
    reopen(work, edits) {
      afterSlider({do: "reopen", work});
      edits.forEach(edit => act(edit));
    },
    drag(action) {
      dragged = action;
      return follow(action);
    },
    // The rest of the page waits a moment, so that it does not compete with the figure's last repaint.
    release() {
      const last = dragged;
      dragged = null;
      if (last) act(last, 220);
    },
    picked: index => Number.isInteger(index) && state.study.data.length && act({do: "highlight", key: index}),
    turned() {
      snapshot([]);
      remember();
    },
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
