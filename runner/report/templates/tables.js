// Switches what the tables show, and hands the reader a table's LaTeX or a command.
const bar = document.getElementById("copied");

async function offer(what, text) {
  bar.hidden = false;
  bar.querySelector("code").textContent = text;
  bar.querySelector("span").textContent = `${what}:`;
  try {
    await navigator.clipboard.writeText(text);
    bar.querySelector("span").textContent = `${what}, now on the clipboard:`;
  } catch {
    getSelection().selectAllChildren(bar.querySelector("code"));
  }
}

function show(view, button) {
  const top = button.getBoundingClientRect().top;
  document.body.dataset.view = view;
  for (const each of document.querySelectorAll("button[data-view]")) {
    each.setAttribute("aria-pressed", each.dataset.view === view);
  }
  scrollBy(0, button.getBoundingClientRect().top - top); // the tables above have changed their height
}

document.addEventListener("click", (event) => {
  if (bar.contains(event.target)) return;
  bar.hidden = true;
  document.querySelector("td.picked")?.classList.remove("picked");
  const button = event.target.closest("button");
  const cell = event.target.closest("td[data-rerun]");
  if (button?.dataset.view) show(button.dataset.view, button);
  if (button?.dataset.copy) offer(button.dataset.what, button.dataset.copy);
  if (cell) {
    cell.classList.add("picked");
    offer("The command that reruns this cell", `${cell.closest("table").dataset.rerun} ${cell.dataset.rerun}`);
  }
});
