// What check_report.py wants to know of a page, as the browser has built it.
(() => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const isShown = (element) => element.getClientRects().length > 0;
  const ownText = (cell) => cell.querySelector(":scope > span, :scope > a").textContent;
  const tableOf = (table) => ({
    isFolded: table.closest("details") !== null,
    headings: all("th", table).map(ownText),
    rows: all("tbody tr", table).map((row) => all("td", row).map(ownText)),
    verdicts: all("tbody tr", table).map((row) => all(".verdict", row).map((badge) => badge.textContent)),
  });
  const sectionOf = (section) => ({
    name: section.querySelector("h2 .name").textContent,
    tables: all("table", section).map(tableOf),
    captions: all("figcaption", section).map((caption) => caption.innerText),
    figureRows: new Set(all("figure", section).map((figure) => figure.offsetTop)).size,
    pictureTypes: all("img", section).filter(isShown).map((picture) => picture.src.match(/image\/(\w+)/)[1]),
    gaps: all("aside", section).map((gaps) => gaps.textContent).join(),
  });
  const isActive = (element) =>
    element.matches("script, iframe, object, embed, form, base") ||
    element.getAttributeNames().some((name) => name.startsWith("on"));
  const width = document.documentElement.clientWidth;
  const spills = (element) =>
    element.getBoundingClientRect().right > width + 1 ||
    (element.matches("td, th, li, h1, h2") && element.scrollWidth > element.clientWidth + 1);
  const leavesItsChart = (text) => {
    const [own, chart] = [text, text.closest("svg")].map((element) => element.getBoundingClientRect());
    return own.left < chart.left || own.right > chart.right || own.top < chart.top || own.bottom > chart.bottom;
  };
  const overflows = [...all("body *:not(svg *)").filter(spills), ...all("svg text").filter(leavesItsChart)];
  return {
    text: document.body.textContent,
    glance: all(".glance table").map(tableOf)[0],
    sections: all("section").map(sectionOf),
    activeParts: all("*").filter(isActive).length,
    plantedElements: all("planted").length,
    brokenPictures: all("img").filter((picture) => picture.naturalWidth === 0).length,
    deadLinks: all("a").filter((link) => !document.getElementById(link.getAttribute("href").slice(1))).length,
    overflows: overflows.map((element) => `${element.tagName} ${element.textContent.slice(0, 40)}`),
  };
})();
