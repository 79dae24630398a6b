// Shows the command that reruns the cell which was clicked.
const bar = document.getElementById("rerun");
document.addEventListener("click", (event) => {
  if (bar.contains(event.target)) return;
  const cell = event.target.closest("td[data-rerun]");
  document.querySelector("td.picked")?.classList.remove("picked");
  bar.hidden = !cell;
  if (cell) {
    cell.classList.add("picked");
    bar.querySelector("code").textContent = `${cell.closest("table").dataset.rerun} ${cell.dataset.rerun}`;
  }
});
