// What the other scripts share. Dash loads this one and tab-storage.js first, and then the folders:
//   connection  requests to the server, their progress, and downloads
//   controls    what the user does, turned into actions; and the server's page, put on screen
//   figure      the painted sheets, and what a pointer or a key does in them
//   study       this tab's study, its Undo steps, and the browser's storage
(function (unsatviz) {
  const element = id => document.getElementById(id);

  function make(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  const button = (text, onclick, more) => make("button", {type: "button", textContent: text, onclick, ...more});

  unsatviz.dom = {element, make, button};
})(window.unsatviz = window.unsatviz || {});
