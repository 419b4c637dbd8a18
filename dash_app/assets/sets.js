// The table of sets. Its order and filters are the grid's own; its ticks are the session's.
(function (unsatviz) {
  document.addEventListener("click", ({target}) => {
    if (target.id === "tick-shown") {
      const names = [];
      window.dash_ag_grid.getApi("sets-grid").forEachNodeAfterFilter(row => names.push(row.id));
      unsatviz.act({do: "ticks", value: names});
    } else if (target.id === "report-ticked") {
      unsatviz.act({do: "report", key: "scope", value: "ticked"});
      document.getElementById("report").open = true;
      document.getElementById("download-report-pdf").focus();
    }
  });

  window.dash_clientside = Object.assign(window.dash_clientside || {}, {
    sets: {
      ticked(changes) {
        if (changes) unsatviz.page.touched("sets-grid");
        changes?.forEach(change => unsatviz.act({do: "tick", key: change.rowId, value: change.value}));
      },
      clicked(cell) {
        if (cell && cell.colId !== "ticked") unsatviz.act({do: "set", value: cell.rowId});
      },
    },
  });
})(window.unsatviz = window.unsatviz || {});
