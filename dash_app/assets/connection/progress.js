// Reads a response that tells its progress before its file (see streaming.py), and shows how far it has got.
(function (unsatviz) {
  const {make, button} = unsatviz.dom;
  const TYPE = "application/x-unsatviz-progress", NEWLINE = 10;
  const list = make("div", {id: "progress"});

  // Gives {file} or {error}, and throws if the stream is cut short. `heard` is called for whatever arrives.
  async function read(response, tell, heard) {
    const reader = response.body.getReader(), decoder = new TextDecoder(), parts = [];
    let line = "", size = null;
    for (let chunk; !(chunk = await reader.read()).done;) {
      heard();
      let bytes = chunk.value;
      while (size === null && bytes.length) {
        const end = bytes.indexOf(NEWLINE) + 1 || bytes.length;
        line += decoder.decode(bytes.subarray(0, end), {stream: true});
        bytes = bytes.subarray(end);
        if (!line.endsWith("\n")) break;
        const news = JSON.parse(line);
        line = "";
        if ("error" in news) return news;
        if ("size" in news) size = news.size;
        else tell(news);
      }
      if (size !== null) parts.push(bytes);
    }
    const file = new Blob(parts, {type: "application/octet-stream"});
    if (file.size !== size) throw new Error("The file was cut short.");
    return {file};
  }

  // One row for one job. Its `signal` is aborted by the Cancel button.
  function show(title) {
    const stopper = new AbortController(), row = make("div", {className: "job"});
    const words = make("span", {textContent: "Working…"}), bar = make("progress", {ariaLabel: title});
    row.append(make("strong", {textContent: title, role: "status"}), words, bar, button("Cancel", () => stopper.abort()));
    list.append(row);
    function tell({what, done, total}) {
      // Outside an open dialog nothing can be clicked, so the list follows it.
      const holder = document.querySelector("dialog[open]") || document.body;
      if (list.parentElement !== holder) holder.append(list);
      if (!what) return;
      words.textContent = total > 1 ? `${what}, ${done} of ${total}` : `${what}…`;
      if (total > 1) Object.assign(bar, {max: total, value: done});
      else bar.removeAttribute("value");
    }
    tell({});
    return {tell, signal: stopper.signal, close: () => row.remove()};
  }

  unsatviz.progress = {TYPE, read, show};
})(window.unsatviz = window.unsatviz || {});
