// The line to the server: makes requests, says when the server is away, and keeps trying until it is back.
(function (unsatviz) {
  const AWAY = "The explorer's server is away. Your edits are kept, and this page carries on when it is back.";
  const FAULT = "That did not work. Your study is as it was.";
  const HEARTBEAT = 3000, FIRST_RETRY = 400, LAST_RETRY = 5000;
  const NEEDS_TEXTS = 409, REFUSED = 422, FROM_A_PROXY = [502, 503, 504];
  const address = path => document.getElementById("page").dataset.root + path;
  let isAway = false, pause = FIRST_RETRY, timer = null;

  class Away extends Error {}

  function setAway(away) {
    if (away === isAway) return;
    isAway = away;
    pause = FIRST_RETRY;
    document.body.classList.toggle("away", away);
    document.getElementById("away").textContent = away ? AWAY : "";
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
      const answer = await fetch(address("alive"), {cache: "no-store"}).catch(() => null);
      if (isAway) pause = Math.min(1.5 * pause, LAST_RETRY);
      if (!answer || FROM_A_PROXY.includes(answer.status)) setAway(true);
      else if (isAway) unsatviz.resume();
    }
    listenLater();
  }

  // The whole answer is read here, because the server may stop halfway through it.
  async function exchange(path, request) {
    const headers = {"Content-Type": "application/json", "X-Wording": "page"};
    const options = {method: "POST", headers, body: JSON.stringify(request)};
    try {
      const response = await fetch(address(path), options);
      if (FROM_A_PROXY.includes(response.status)) throw new Away();
      return new Response(await response.arrayBuffer(), {status: response.status, headers: response.headers});
    } catch {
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
    async request(path, request) {
      let response = await exchange(path, request);
      if (response.status === NEEDS_TEXTS) {
        response = await exchange(path, {...request, texts: unsatviz.texts.of(request.state)});
      }
      if (!response.ok) throw new Error(response.status === REFUSED ? await response.text() : FAULT);
      return response;
    },
  };
})(window.unsatviz = window.unsatviz || {});
