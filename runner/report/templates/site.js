// MLflow shows a page from memory, where links to other files lead nowhere.
if (!["file:", "http:", "https:"].includes(location.protocol)) {
  document.querySelector(".embedded").hidden = false;
  for (const link of document.querySelectorAll('a[href]:not([href^="#"])')) link.removeAttribute("href");
}
// A link to something that is folded away unfolds it.
function unfold() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  const folded = target?.closest("details:not([open])");
  if (folded) {
    folded.open = true;
    target.scrollIntoView();
  }
}
addEventListener("hashchange", unfold);
unfold();
