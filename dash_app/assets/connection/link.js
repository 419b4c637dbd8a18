// The line to the server: makes requests, says when the server is away or silent, and keeps trying until it is back.
(function (unsatviz) {
  const {element} = unsatviz.dom;
  const AWAY = "The explorer's server is away. Your edits are kept, and this page carries on when it is back.";
  const SILENT = "The explorer's server is not answering. It may be busy, so this page goes on waiting, and your edits are kept. If this lasts, restart the server.";
  const FAULT = "That did not work. Your study is as it was.";
  const HEARTBEAT = 3000, FIRST_RETRY = 400, LAST_RETRY = 5000, PATIENCE = 15000;
  const NEEDS_TEXTS = 409, REFUSED = 422, FROM_A_PROXY = [502, 503, 504];
  const address = path => JSON.parse(element("_dash-config").textContent).requests_pathname_prefix + path;
  // The requests that have heard nothing for too long.
  const overdue = new Set();
  let isAway = false, pause = FIRST_RETRY, timer = null;

  class Away extends Error {}

  function showBanner() {
    const banner = element("away"), text = isAway ? AWAY : overdue.size ? SILENT : "";
    document.body.classList.toggle("away", isAway);
    document.body.classList.toggle("silent", text === SILENT);
    if (banner.textContent !== text) banner.textContent = text;
  }

  // A silent request is never given up: a slow answer is still the right one, and asking again would add to the load.
  async function watched(job) {
    let alarm = null;
    function stop() {
      clearTimeout(alarm);
      if (overdue.delete(job)) showBanner();
    }
    function heard() {
      stop();
      alarm = setTimeout(() => { overdue.add(job); showBanner(); }, PATIENCE);
    }
    heard();
    return job(heard).finally(stop);
  }

  function setAway(away) {
    if (away === isAway) return;
    isAway = away;
    pause = FIRST_RETRY;
    showBanner();
    // A dialog would cover the banner, and closing it takes the server. It opens again with the next page.
    if (away) document.querySelector("dialog[open]")?.close();
    listenLater();
  }

  function listenLater() {
    clearTimeout(timer);
    timer = setTimeout(listen, isAway ? pause : HEARTBEAT);
  }

  async function listen() {
    if (isAway || !document.hidden) {
      const answer = await watched(() => fetch(address("alive"), {cache: "no-store"})).catch(() => null);
      if (isAway) pause = Math.min(1.5 * pause, LAST_RETRY);
      if (!answer || FROM_A_PROXY.includes(answer.status)) setAway(true);
      else if (isAway) unsatviz.resume();
    }
    listenLater();
  }

  // The whole answer is read here, because the server may stop halfway through it.
  async function whole(response, progress, heard) {
    const {status, headers} = response;
    if (FROM_A_PROXY.includes(status)) throw new Away();
    if (headers.get("Content-Type") !== unsatviz.progress.TYPE) return new Response(await response.arrayBuffer(), {status, headers});
    const {file, error} = await unsatviz.progress.read(response, progress.tell, heard);
    return file ? new Response(file, {headers}) : new Response(error, {status: REFUSED});
  }

  async function exchange(path, request, progress) {
    const headers = {"Content-Type": "application/json", "X-Wording": "page"};
    if (progress) headers.Accept = unsatviz.progress.TYPE;
    const options = {method: "POST", headers, body: JSON.stringify(request), signal: progress?.signal};
    try {
      return await watched(async heard => whole(await fetch(address(path), options), progress, heard));
    } catch {
      progress?.signal.throwIfAborted();
      setAway(true);
      throw new Away("The server is away. Try again when it is back.");
    }
  }

  unsatviz.link = {
    Away,
    start: listenLater,
    isAway: () => isAway,
    // Only an answer to the waiting edits ends the absence, so that nothing stale is ever shown as fresh.
    isBack: () => setAway(false),
    // With `progress`, from unsatviz.progress.show, the server tells how far it has got, and the user may cancel.
    async request(path, request, progress) {
      let response = await exchange(path, request, progress);
      if (response.status === NEEDS_TEXTS) {
        response = await exchange(path, {...request, texts: unsatviz.texts.of(request.state)}, progress);
      }
      if (!response.ok) throw new Error(response.status === REFUSED ? await response.text() : FAULT);
      return response;
    },
  };
})(window.unsatviz = window.unsatviz || {});
