"use strict";
// An entry is a request, trunk or reserved channel. A box is [entry, left, right, bottom, top, protects], in lanes and
// slots. Users' text only ever goes through textContent and fillText, so it cannot become markup.
// The box of a band that is dark or newly lit ends with a remark on it.
const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const canvas = element("map");
const pen = canvas.getContext("2d");
const SHARED = "#4a5a70";
const [DARK, NEWLY_LIT, BOUGHT] = ["#8a949f", "#f9edf4", "#aa3377"];
const INK = "#1f2933";
const FONT = "12px system-ui, sans-serif";
const view = { left: 0, bottom: 0, lanes: data.lanes, slots: data.slots };
const frame = { x: 64, y: 8, width: 1, height: 1 };
let chosen = null; // The entries that were asked for.
let matches = null; // Those, and the trunks of any clients among them.
let chosenLink = -1;
let onChoice = () => {};
let markedRow = null; // Where the frequency lies that was searched for.
let hovered = -1;
let pressed = null;
let dragged = null;
let drawPending = false;

const toX = (lane) => frame.x + ((lane - view.left) / view.lanes) * frame.width;
const toY = (slot) => frame.y + (1 - (slot - view.bottom) / view.slots) * frame.height;
const toLane = (x) => view.left + ((x - frame.x) / frame.width) * view.lanes;
const toSlot = (y) => view.bottom + (1 - (y - frame.y) / frame.height) * view.slots;
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
const inView = ([, left, right, bottom, top]) =>
  right > view.left && left < view.left + view.lanes && top > view.bottom && bottom < view.bottom + view.slots;

function rectangle([, left, right, bottom, top]) {
  const [x, y] = [Math.max(toX(left), frame.x - 2), Math.max(toY(top), frame.y - 2)];
  const [endX, endY] = [Math.min(toX(right), frame.x + frame.width + 2), Math.min(toY(bottom), frame.y + frame.height + 2)];
  return [x, y, endX - x, endY - y];
}

function hatching(colour, path) {
  const tile = Object.assign(document.createElement("canvas"), { width: 6, height: 6 }).getContext("2d");
  tile.strokeStyle = colour;
  tile.stroke(new Path2D(path));
  return pen.createPattern(tile.canvas, "repeat");
}

function drawBlock(box) {
  const request = data.entries[box[0]];
  const [x, y, width, height] = rectangle(box);
  pen.globalAlpha = matches && !matches.has(box[0]) ? 0.15 : 1;
  pen.fillStyle = request.colour;
  pen.fillRect(x, y, width, height);
  if (box[5]) {
    pen.fillStyle = mesh;
    pen.fillRect(x, y, width, height);
  }
  pen.lineWidth = isPicked(box) ? 2 : 0.4;
  if (height > 3 || pen.lineWidth > 1) pen.strokeRect(x, y, width, height);
  pen.fillStyle = INK;
  if (request.partial) {
    const side = Math.min(9, width / 2, height);
    pen.fill(new Path2D(`M${x + width} ${y}h${-side}l${side} ${side}z`));
  }
  const mayBeCovered = box[5] && data.shared.length && !isPicked(box);
  if (!mayBeCovered && height >= 12 && pen.measureText(request.id).width < width - 6) {
    pen.fillText(request.id, x + width / 2, y + height / 2 + 1);
  }
}

function isPicked(box) {
  return box[0] === hovered || matches?.has(box[0]);
}

function drawShared(box) {
  pen.globalAlpha = matches ? 0.15 : 1;
  for (pen.fillStyle of [SHARED, mesh]) pen.fillRect(...rectangle(box));
}

function outlineHeld(box) {
  Object.assign(pen, { globalAlpha: 1, lineWidth: 2.5 });
  if (isPicked(box)) pen.strokeRect(...rectangle(box));
}

function fillAll(boxes, colour) {
  pen.fillStyle = colour;
  pen.fill(pathOf(boxes));
}

function pathOf(boxes) {
  const path = new Path2D();
  boxes.filter(inView).forEach((box) => path.rect(...rectangle(box)));
  return path;
}

function outlineNewlyLit() {
  Object.assign(pen, { globalAlpha: 1, strokeStyle: BOUGHT, lineWidth: 1.5 });
  pen.stroke(pathOf(data.newlyLit));
}

function markRow(row) {
  Object.assign(pen, { globalAlpha: 1, fillStyle: "#cc3311" });
  pen.fillRect(frame.x, toY(row) - 1, frame.width, 2);
}

function drawStop([request, lane, slot]) {
  pen.globalAlpha = matches && !matches.has(request) ? 0.15 : 1;
  pen.fill(new Path2D(`M${toX(lane)} ${toY(slot) - 4}l4 4l-4 4l-4 -4z`));
}

function markLane(lane) {
  if (lane === null) return; // A link that stays dark has none.
  Object.assign(pen, { globalAlpha: 1, strokeStyle: "#cc3311", lineWidth: 2 });
  pen.strokeRect(toX(lane), frame.y + 1, toX(lane + 1) - toX(lane), frame.height - 2);
}

function slotAt(row) {
  const [, start, first] = data.bands.findLast((band) => band[1] <= row);
  return first + row - start;
}

function drawSlotScale() {
  const step = 2 ** Math.max(0, Math.ceil(Math.log2((view.slots * 45) / frame.height)));
  // A band is [name, its first row of the map, its first slot, its slots]. The gaps between bands are cut out.
  for (const [name, row, first, slots] of data.bands) {
    const [low, high] = [Math.max(row, view.bottom), Math.min(row + slots, view.bottom + view.slots)];
    for (let at = row + Math.ceil((low - row) / step) * step; at <= high; at += step) {
      const slot = first + at - row;
      pen.textAlign = "right";
      pen.fillText(slot, frame.x - 6, toY(at));
      pen.textAlign = "left";
      pen.fillText((data.startThz + slot * data.slotThz).toFixed(4), frame.x + frame.width + 6, toY(at));
    }
    if (data.bands.length > 1 && low < high) {
      pen.textAlign = "center";
      drawTurned(name, frame.x + frame.width + 76, toY((low + high) / 2), -Math.PI / 2);
      if (row + slots < Math.min(data.slots, view.bottom + view.slots)) pen.fillRect(frame.x, toY(high) - 1, frame.width, 1);
      if (row > view.bottom) pen.fillRect(frame.x, toY(low), frame.width, 1);
    }
  }
  pen.textAlign = "center";
  drawTurned("Slot", 16, frame.y + frame.height / 2, -Math.PI / 2);
  drawTurned("Frequency (THz)", frame.x + frame.width + 92, frame.y + frame.height / 2, -Math.PI / 2);
}

function drawLaneNames(turned) {
  const every = Math.ceil((view.lanes * 16) / frame.width);
  pen.textAlign = turned ? "right" : "center";
  data.names.forEach((name, at) => {
    const x = toX(data.namesBetween ? at : at + 0.5);
    if (at % every || x < frame.x - 1 || x > frame.x + frame.width + 1) return;
    pen.fillRect(x - 0.5, frame.y + frame.height, 1, 4);
    drawTurned(name, x, frame.y + frame.height + (turned ? 8 : 14), turned ? -Math.PI / 2 : 0);
  });
}

function drawTurned(text, x, y, angle) {
  pen.save();
  pen.translate(x, y);
  pen.rotate(angle);
  pen.fillText(text, 0, 0);
  pen.restore();
}

function draw() {
  drawPending = false;
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, { font: FONT, textAlign: "center", textBaseline: "middle", strokeStyle: INK });
  frame.width = Math.max(50, canvas.clientWidth - frame.x - 108);
  const turned = longestName + 6 > frame.width / data.lanes;
  frame.height = Math.max(50, canvas.clientHeight - frame.y - (turned ? longestName + 14 : 28));
  pen.save();
  pen.clip(new Path2D(`M${frame.x} ${frame.y}h${frame.width}v${frame.height}h${-frame.width}z`));
  fillAll(data.dark, DARK);
  fillAll(data.newlyLit, NEWLY_LIT);
  pen.fillStyle = hatch;
  data.reserved.filter(inView).forEach((box) => pen.fillRect(...rectangle(box)));
  data.boxes.filter(inView).forEach(drawBlock);
  data.shared.filter(inView).forEach(drawShared);
  // A request that is pointed at or searched for shows through the slots that it shares.
  if (data.shared.length) data.boxes.filter((box) => box[5] && isPicked(box) && inView(box)).forEach(drawBlock);
  pen.fillStyle = INK;
  data.stops.forEach(drawStop);
  data.held.filter(inView).forEach(outlineHeld);
  outlineNewlyLit();
  if (markedRow !== null) markRow(markedRow);
  if (chosenLink >= 0) markLane(data.network.links[chosenLink].lane);
  pen.restore();
  pen.fillStyle = INK;
  pen.strokeRect(frame.x, frame.y, frame.width, frame.height);
  drawSlotScale();
  drawLaneNames(turned);
}

function redraw() {
  view.left = clamp(view.left, 0, data.lanes - view.lanes);
  view.bottom = clamp(view.bottom, 0, data.slots - view.slots);
  if (!drawPending) requestAnimationFrame(draw);
  drawPending = true;
}

function zoom(factor, lane = view.left + view.lanes / 2, slot = view.bottom + view.slots / 2) {
  const lanes = clamp(view.lanes * factor, 1, data.lanes);
  const slots = clamp(view.slots * factor, Math.min(4, data.slots), data.slots);
  view.left = lane - ((lane - view.left) * lanes) / view.lanes;
  view.bottom = slot - ((slot - view.bottom) * slots) / view.slots;
  Object.assign(view, { lanes, slots });
  redraw();
}

function showAll() {
  Object.assign(view, { left: 0, bottom: 0, lanes: data.lanes, slots: data.slots });
  redraw();
}

function boxAt(event) {
  const [lane, slot] = [toLane(event.offsetX), toSlot(event.offsetY)];
  const under = ([, left, right, bottom, top]) => left <= lane && lane < right && bottom <= slot && slot < top;
  const layers = [data.boxes, data.held, data.reserved, data.dark, data.newlyLit];
  return inView([0, lane, lane, slot, slot]) && layers.map((boxes) => boxes.find(under)).find(Boolean);
}

function hover(event) {
  const box = boxAt(event);
  const request = box && data.entries[box[0]];
  const tip = element("tip");
  tip.hidden = !box;
  if (box) {
    tip.textContent = request ? [request.id, ...request.lines].join("\n") : (box[6] ?? "This link lacks the band");
    tip.style.left = `${clamp(event.clientX + 14, 0, innerWidth - tip.offsetWidth - 8)}px`;
    tip.style.top = `${clamp(event.clientY + 14, 0, innerHeight - tip.offsetHeight - 8)}px`;
  }
  if (hovered !== (request ? box[0] : -1)) redraw();
  hovered = request ? box[0] : -1;
}

function chooseEntry(at) {
  element("search").value = data.entries[at].id;
  choose([at]);
}

function chooseLink(at) {
  const { lane } = data.network.links[at];
  element("search").value = "";
  if (lane !== null && (lane < view.left || lane + 1 > view.left + view.lanes)) view.left = lane + 0.5 - view.lanes / 2;
  choose(null, at === chosenLink ? -1 : at);
}

// A click on a block chooses its request, and one on free spectrum or on a lane's name its link.
function click(event) {
  const [box, lane] = [boxAt(event), Math.floor(toLane(event.offsetX))];
  const link = data.network?.links.findIndex((each) => each.lane === lane) ?? -1;
  if (box && box[0] >= 0) return chooseEntry(box[0]);
  if (link >= 0) return chooseLink(link);
  clearChoice();
}

function clearChoice() {
  element("search").value = "";
  choose(null);
}

function choose(found, link = -1, row = null) {
  [chosen, chosenLink, markedRow] = [found, link, row];
  matches = found && new Set(found.flatMap((at) => [at, ...(data.entries[at].trunks ?? [])]));
  listMatches(found);
  onChoice();
  if (found && ![...data.boxes, ...data.held].some((box) => matches.has(box[0]) && inView(box))) showAll();
  redraw();
}

pen.font = FONT;
const hatch = hatching("#66727f", "M0 6L6 0");
const mesh = hatching("white", "M0 6L6 0M0 0L6 6");
const longestName = data.names.reduce((most, name) => Math.max(most, pen.measureText(name).width), 0);

canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(Math.exp(clamp(event.deltaY, -150, 150) / 400), toLane(event.offsetX), toSlot(event.offsetY));
}, { passive: false });
canvas.onpointerdown = (event) => {
  dragged = [toLane(event.offsetX), toSlot(event.offsetY)];
  pressed = [event.clientX, event.clientY];
  canvas.setPointerCapture(event.pointerId);
  hover(event);
};
canvas.onpointermove = (event) => {
  if (!dragged) return hover(event);
  view.left += dragged[0] - toLane(event.offsetX);
  view.bottom += dragged[1] - toSlot(event.offsetY);
  redraw();
};
canvas.onpointerup = canvas.onpointercancel = () => (dragged = null);
canvas.onclick = (event) => Math.hypot(event.clientX - pressed[0], event.clientY - pressed[1]) < 4 && click(event);
addEventListener("keydown", (event) => event.key === "Escape" && clearChoice());
canvas.onpointerleave = () => (element("tip").hidden = true);
canvas.ondblclick = element("reset").onclick = showAll;
element("zoom-in").onclick = () => zoom(0.6);
element("zoom-out").onclick = () => zoom(1 / 0.6);
addEventListener("resize", redraw);
