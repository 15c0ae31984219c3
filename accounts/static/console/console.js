document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-goes-to]")) location.search = target.value;
});

// Unfold would write a chosen file's name into the nearest text input, taking it for its own.
document.addEventListener("change", (event) => {
  if (event.target.matches("input.file")) event.stopPropagation();
}, true);

document.addEventListener("click", async ({ target }) => {
  if (!target.matches("[data-copies]")) return;
  const source = document.getElementById(target.dataset.copies);
  // The clipboard needs HTTPS. Without it the text is at least selected.
  getSelection().selectAllChildren(source);
  if (!navigator.clipboard) return;
  await navigator.clipboard.writeText(source.textContent);
  target.textContent = target.dataset.done;
});

// A double click must not pay or refund twice. A download leaves the page open, hence the timer.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  if (form.dataset.sent) return event.preventDefault();
  form.dataset.sent = "yes";
  setTimeout(() => delete form.dataset.sent, 4000);
});

// The heading of a column of amounts stands on the right too.
document.addEventListener("DOMContentLoaded", () => {
  for (const cell of document.querySelectorAll("#result_list td:has(> .amount)")) {
    cell.closest("table").tHead.rows[0].cells[cell.cellIndex]?.classList.add("amount");
  }
});
