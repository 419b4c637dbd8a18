// The table of sets. Its order and filters are the grid's own; its ticks are the session's.
(function (unsatviz) {
  const {element} = unsatviz.dom;
  const grid = () => window.dash_ag_grid.getApiAsync("sets-grid");

  unsatviz.sets = {
    // The names of the sets that pass the filters.
    async shown() {
      const names = [];
      (await grid()).forEachNodeAfterFilter(row => names.push(row.id));
      return names;
    },
    // A pool that was refused leaves them as they are.
    async clearFiltersOncePooled() {
      const before = Number(document.body.dataset.settled);
      while (!(Number(document.body.dataset.settled) > before)) await new Promise(done => setTimeout(done, 30));
      await new Promise(requestAnimationFrame);
      if (!element("message-table").textContent) (await grid()).setFilterModel(null);
    },
    reportTicked() {
      unsatviz.act({do: "report", key: "scope", value: "ticked"});
      element("report").open = true;
      element("download-report-pdf").focus();
    },
  };

  window.dashAgGridFunctions = Object.assign(window.dashAgGridFunctions || {}, {
    hasAllWords: ({value, filterText}) => filterText.split(/\s+/).every(word => (value ?? "").includes(word)),
    isInStratum: ({data, filterText}) => (filterText.match(/[\p{L}\p{N}_]+/gu) || [])
      .every(word => data.found_by.includes(word === word.toUpperCase() ? word : word.toLowerCase())),
    // "2-5.5" is a range with both of its ends. "2-" has no base, and "2" is from 2.00 to 2.99.
    isInRange({data: {depth}, filterText}) {
      const text = filterText.replace(/(\d),(\d)/g, "$1.$2").trim();
      const [top, base] = (text.match(/\d*\.?\d+/g) || []).map(Number);
      if (depth == null) return false;
      if (base !== undefined) return top <= depth && depth <= base;
      if (/^[-–<]/.test(text)) return depth <= top;
      if (/^>|[-–]$/.test(text)) return depth >= top;
      return depth === top || (Number.isInteger(top) && Math.floor(depth) === top);
    },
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
