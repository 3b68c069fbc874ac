// The search box: it finds requests and reserved channels by id, site, frequency or any word about them.
const LIGHT_NM_THZ = 299792.458;
const MOST_LISTED = 200;
const fold = (text) => text.normalize("NFKC").toLowerCase().trim();
const entriesWhere = (test) => data.entries.flatMap((entry, at) => (test(entry) ? [at] : []));

// A number in THz, GHz or nm. With no unit, its size tells which.
function typedThz(query) {
  const [, digits, unit] = query.match(/^(\d+(?:[.,]\d*)?)\s*(thz|ghz|nm)?$/) ?? [];
  const number = parseFloat(digits?.replace(",", "."));
  const readings = { thz: number, ghz: number / 1000, nm: LIGHT_NM_THZ / number };
  return (unit ? [readings[unit]] : Object.values(readings)).find((thz) => rowAt(thz) !== null) ?? null;
}

// The row of the map at a frequency, or null if that lies in no band.
function rowAt(thz) {
  const slot = Math.round(((thz - data.startThz) / data.slotThz) * 1e6) / 1e6;
  const band = data.bands.find(([, , first, slots]) => first <= slot && slot <= first + slots);
  return band ? band[1] + slot - band[2] : null;
}

function search() {
  const query = fold(element("search").value);
  if (!query) return choose(null);
  const named = entriesWhere((entry) => fold(entry.id) === query);
  if (named.length) return choose(named);
  const thz = typedThz(query);
  if (thz !== null) return searchFrequency(thz);
  const byRoute = entriesWhere((entry) => fold(`${entry.id}\n${entry.lines[0]}`).includes(query));
  const anyWord = (entry) => fold([entry.kind, ...entry.lines].join("\n")).includes(query);
  choose(byRoute.length ? byRoute : entriesWhere(anyWord));
}

function searchFrequency(thz) {
  const row = rowAt(thz);
  const crossed = [...data.boxes, ...data.held].filter(([, , , bottom, top]) => bottom <= row && row < top);
  if (row < view.bottom || row > view.bottom + view.slots) showAll();
  choose([...new Set(crossed.map(([at]) => at))], -1, row);
  if (!crossed.length) element("found").textContent = `Nothing is lit at ${+thz.toFixed(5)} THz`;
}

// One match is told in full. Several are listed, so that those with nothing on the map can be chosen too.
function listMatches(found) {
  const line = element("found");
  line.replaceChildren();
  if (!found) return;
  if (found.length === 1) return line.append([data.entries[found[0]].id, ...data.entries[found[0]].lines].join(" · "));
  line.append(found.length ? `${found.length} match: ` : "Nothing matches");
  for (const at of found.slice(0, MOST_LISTED)) {
    const { id, kind, lines } = data.entries[at];
    const button = Object.assign(document.createElement("button"), { textContent: id, className: kind, title: lines.join("\n") });
    button.onclick = () => chooseEntry(at);
    line.append(button);
  }
  if (found.length > MOST_LISTED) line.append(` and ${found.length - MOST_LISTED} more`);
}

const unserved = entriesWhere((entry) => entry.kind === "unserved");
Object.assign(element("unserved"), { hidden: !unserved.length, textContent: `${unserved.length} not served` });
element("unserved").onclick = () => {
  element("search").value = "unserved";
  choose(unserved);
};
element("search").oninput = search;
