// Runs on each change of the form: show the claims that match, and the figures that have any.
const [paper, verdict, evidence, words] = ["paper", "verdict", "evidence", "words"].map(
  (name) => this.elements[name].value.trim()
);
const terms = words.toLowerCase().split(/\s+/).filter(Boolean);
const mentions = (text) => terms.every((term) => text.toLowerCase().includes(term));
const narrowed = verdict || evidence || words;
for (const section of document.querySelectorAll("section[data-paper]")) {
  const isChosen = !paper || section.dataset.paper === paper;
  for (const article of section.querySelectorAll("article")) {
    const title = section.querySelector("h2").textContent + " " + article.querySelector("h3").textContent;
    for (const claim of article.querySelectorAll(".claim")) {
      claim.hidden = !(
        isChosen &&
        (!verdict || claim.dataset.verdict === verdict) &&
        (!evidence || claim.dataset.flags.split(",").includes(evidence)) &&
        mentions(title + " " + claim.textContent)
      );
    }
    article.hidden = narrowed && !article.querySelector(".claim:not([hidden])");
  }
  section.querySelector("nav").hidden = Boolean(narrowed);
  section.hidden = !isChosen || !section.querySelector("article:not([hidden])");
}
// The summary counts only the papers' own claims, so the others are counted apart.
const count = (which) => document.querySelectorAll(`.claim${which}`).length;
const [own, others] = ["True", "False"].map((is) => count(`[data-is-papers=${is}]:not([hidden])`));
this.elements.count.value =
  `${own} of ${count("[data-is-papers=True]")} claims` + (others ? `, and ${others} beyond the papers` : "");
const chosen = Object.entries({ paper, verdict, evidence, words }).filter(([, value]) => value);
history.replaceState(null, "", `${location.pathname}${chosen.length ? "?" : ""}${new URLSearchParams(chosen)}${location.hash}`);
