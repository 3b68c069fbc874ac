// The topology beside the spectrum of a ring or mesh. It follows what `map.js` has chosen, and can choose a link.
function shape(parent, tag, attributes, title) {
  const made = parent.appendChild(document.createElementNS(parent.namespaceURI, tag));
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  if (title !== undefined) shape(made, "title", {}).textContent = title;
  return made;
}

// From pale yellow for an empty link to dark purple for a full one, as in the report.
function useColour(full) {
  const stops = [[253, 231, 37], [94, 201, 98], [33, 145, 140], [59, 82, 139], [68, 1, 84]];
  const at = Math.min(3, Math.floor(full * 4));
  return `rgb(${stops[at].map((low, part) => Math.round(low + (stops[at + 1][part] - low) * (full * 4 - at)))})`;
}

function drawLinkSpectrum(link) {
  const strip = element("strip");
  strip.replaceChildren();
  strip.style.visibility = link ? "" : "hidden";
  strip.setAttribute("viewBox", `0 0 ${data.slots} 1`);
  for (const box of link ? [...data.dark, ...data.reserved, ...data.held, ...data.boxes] : []) {
    const [at, left, right, bottom, top, protects, remark] = box;
    if (left > link.lane || link.lane >= right) continue;
    const request = data.entries[at];
    const place = { x: bottom, y: protects ? 0.25 : 0, width: top - bottom, height: protects ? 0.5 : 1 };
    const title = `${request ? request.id : (remark ?? "Not on this link")}${protects ? ", protection" : ""}: slots ${slotAt(bottom)} to ${slotAt(top - 1)}`;
    const block = shape(strip, "rect", { ...place, fill: request?.colour ?? (remark ? DARK : "#aab4be") }, title);
    if (request) block.onclick = () => chooseEntry(at);
  }
  for (const [, left, right, bottom, top] of link ? data.shared : []) {
    const title = `Shared protection: slots ${slotAt(bottom)} to ${slotAt(top - 1)}`;
    const place = { x: bottom, y: 0.25, width: top - bottom, height: 0.5, fill: SHARED };
    if (left <= link.lane && link.lane < right) shape(strip, "rect", place, title);
  }
}

// Each name goes on the first side of its site where it covers no site or other name. One with no room shows on hover.
function placeNames(dots, size) {
  const sides = [[0, -16, "middle"], [0, 32, "middle"], [14, 8, "start"], [-14, 8, "end"]];
  const sites = data.network.sites;
  const taken = sites.map(([, x, y]) => [x - 8, y - 8, x + 8, y + 8]);
  const widths = dots.map((group) => group.querySelector("text").getComputedTextLength());
  dots.forEach((group, at) => {
    const boxOn = ([across, down, anchor]) => {
      const left = sites[at][1] + across - widths[at] * { start: 0, middle: 0.5, end: 1 }[anchor];
      return [left, sites[at][2] + down - 20, left + widths[at], sites[at][2] + down + 5];
    };
    const isClear = ([left, top, right, bottom]) =>
      left >= -90 && right <= size[0] + 90 && taken.every((other) => right < other[0] || other[2] < left || bottom < other[1] || other[3] < top);
    const side = sides.find((each) => isClear(boxOn(each)));
    if (!side) return group.classList.add("unnamed");
    taken.push(boxOn(side));
    const text = group.querySelector("text");
    text.setAttribute("x", side[0]);
    text.setAttribute("y", side[1]);
    text.style.textAnchor = side[2];
  });
}

function drawNetwork({ size, sites, links }) {
  const picture = element("topology");
  element("network").hidden = false;
  picture.setAttribute("viewBox", `-90 -40 ${size[0] + 180} ${size[1] + 80}`);
  const lines = links.map((link, at) => {
    const group = shape(picture, "g", { class: link.dark ? "link dark" : "link", tabindex: 0, role: "button" }, link.name);
    shape(group, "polyline", { points: link.points, class: "reach" });
    for (const ring of link.bought ? ["border", "gap"] : []) shape(group, "polyline", { points: link.points, class: ring });
    shape(group, "polyline", { points: link.points, class: "fibre", stroke: useColour(link.full) });
    group.onclick = () => chooseLink(at);
    group.onkeydown = (event) => event.key === "Enter" && chooseLink(at);
    return group;
  });
  const dots = sites.map(([name, x, y]) => {
    const group = shape(picture, "g", { class: "site", transform: `translate(${x} ${y})` }, name);
    shape(group, "circle", { r: sites.length > 100 ? 4 : 7 });
    shape(group, "path", { d: "M0 -15L15 0L0 15L-15 0z" });
    shape(group, "text", { y: -19 }).textContent = name.length > 24 ? `${name.slice(0, 23)}…` : name;
    return group;
  });
  placeNames(dots, size);
  onChoice = () => {
    const requests = [...(matches ?? [])].map((at) => data.entries[at]);
    const mark = (groups, key) => {
      const own = new Set(requests.flatMap((request) => request[key] ?? []));
      groups.forEach((group, at) => group.classList.toggle(key, own.has(at)));
    };
    ["working", "protection"].forEach((key) => mark(lines, key));
    ["ends", "regenerators"].forEach((key) => mark(dots, key));
    picture.classList.toggle("lit", matches !== null);
    lines.forEach((group, at) => group.classList.toggle("chosen", at === chosenLink));
    const shown = links[chosenLink] ?? (chosen?.length === 1 && data.entries[chosen[0]]);
    element("details").textContent = shown ? [shown.id, ...shown.lines].join("\n") : "";
    drawLinkSpectrum(links[chosenLink]?.dark ? null : links[chosenLink]);
  };
  onChoice();
}

if (data.network) drawNetwork(data.network);
draw();
