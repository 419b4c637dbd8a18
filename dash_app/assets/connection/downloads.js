// Asks the server for a file, and hands it to the user.
(function (unsatviz) {
  const {element, make} = unsatviz.dom;
  let previews = 0;

  // Null if the user cancels.
  async function fetched(button) {
    const progress = unsatviz.progress.show(button.textContent);
    button.setAttribute("aria-busy", "true");
    try {
      return await unsatviz.post(`download/${button.dataset.download}`, [], undefined, progress);
    } catch (error) {
      if (progress.signal.aborted) return null;
      throw error;
    } finally {
      progress.close();
      button.removeAttribute("aria-busy");
    }
  }

  unsatviz.download = button => unsatviz.slowly(async () => {
    if (button.hasAttribute("aria-busy")) return;
    const kind = button.dataset.download, response = await fetched(button);
    if (!response) return;
    if (kind === "script") {
      const text = element("script-text").textContent = await response.text();
      const isCopied = await navigator.clipboard?.writeText(text).then(() => true, () => false);
      element("preview-note").textContent = isCopied ? "The script is on the clipboard." : "Select the script, and copy it.";
      return;
    }
    const href = URL.createObjectURL(await response.blob());
    make("a", {href, download: JSON.parse(response.headers.get("X-File-Name"))}).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    button.closest(".menu")?.removeAttribute("open");
  });

  unsatviz.preview = () => unsatviz.slowly(async () => {
    const asked = ++previews, picture = element("preview");
    picture.classList.add("stale");
    element("preview-note").textContent = "Drawing…";
    const png = await (await unsatviz.post("download/preview")).arrayBuffer();
    if (asked !== previews) return;
    URL.revokeObjectURL(picture.src);
    picture.src = URL.createObjectURL(new Blob([png], {type: "image/png"}));
    picture.classList.remove("stale");
    element("preview-note").textContent = "";
  });
})(window.unsatviz = window.unsatviz || {});
