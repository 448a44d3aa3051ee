// Sorts a table by the column whose heading is clicked, filters its rows, and saves it.
for (const table of document.querySelectorAll("table")) {
  const body = table.tBodies[0];
  const headings = [...table.tHead.rows[0].cells];
  const collator = new Intl.Collator(undefined, { numeric: true });

  headings.forEach((heading, column) => heading.querySelector("button")?.addEventListener("click", () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    headings.forEach((other) => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");

    const numeric = heading.classList.contains("number");
    const compare = numeric ? (a, b) => a - b : collator.compare;
    const rows = [...body.rows].map((row) => {
      const cell = row.cells[column];
      return { row, key: cell.dataset.key ?? (numeric ? cell.textContent.replaceAll(",", "") : cell.textContent) };
    });
    // Empty cells go last in both directions.
    rows.sort((a, b) => (a.key === "") - (b.key === "") || sign * compare(a.key, b.key));
    body.replaceChildren();
    for (const { row } of rows) body.append(row);
  }));
}

document.querySelector("#filter")?.addEventListener("input", ({ target }) => {
  const wanted = target.value.toLowerCase();
  for (const row of document.querySelectorAll("tbody tr")) {
    row.hidden = !row.textContent.toLowerCase().includes(wanted);
  }
});

document.querySelector("#save")?.addEventListener("click", () => {
  // The byte order mark tells Excel that the file is in UTF-8.
  const file = new Blob(["\ufeff", JSON.parse(document.querySelector("#csv").textContent)], { type: "text/csv" });
  const download = `${document.title.split("/").at(-1)}.links-to-build.csv`;
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download }).click();
});
