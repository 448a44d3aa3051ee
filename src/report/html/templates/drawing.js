// Zooming, labels and details on hover. The drawing itself is plain SVG and shows without this.
// Text from the input reaches the page only through `textContent`.
const data = JSON.parse(document.querySelector("#data").textContent);
const { size: [width, height], groups, kinds, complete } = data;
// A node's `links` are those in service.
const nodes = data.nodes.map(([x, y, name, details, requirement]) => ({ x, y, name, details, requirement, links: [] }));
const links = data.links.map(([id, from, to, kind, price, shownPrice, copies, parts]) => {
  const [source, target] = [nodes[from], nodes[to]];
  if (parts.length === 0) parts.push([[source.x, source.y], [target.x, target.y]]);
  const link = { id, source, target, kind, price, shownPrice, copies, parts };
  if (copies > 0) for (const end of [source, target]) end.links.push(link);
  return link;
});
const listed = (names) => names.slice(0, 8).join(", ") + (names.length > 8 ? ` and ${names.length - 8} more` : "");
const nameOf = (link) => `${link.source.name} \u2013 ${link.target.name}`;
const outline = (item) => item.parts?.map((part) => `M${part.join(" ")}`).join("") ?? `M${item.x} ${item.y}h0`;
const [stage, drawing, labels, tip, pointed] =
  [".stage", "#drawing", "#labels", "#tip", "#pointed"].map((name) => document.querySelector(name));
const MOST_LABELLED = 250;
// A junction of a map is named by its position, which says nothing as a label.
const POSITION = /^[\d.]+[NS] [\d.]+[EW]/;
const view = { x: width / 2, y: height / 2, zoom: 1 };
const hiddenLayers = new Set();
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "12px system-ui, sans-serif";

const pixelsPerUnit = () => view.zoom * Math.min(stage.clientWidth / width, stage.clientHeight / height);

function unitsAt({ clientX, clientY }) {
  const box = stage.getBoundingClientRect(), scale = pixelsPerUnit();
  return [
    view.x + (clientX - box.left - box.width / 2) / scale,
    view.y + (clientY - box.top - box.height / 2) / scale,
  ];
}

function draw() {
  const [w, h] = [width / view.zoom, height / view.zoom];
  drawing.setAttribute("viewBox", `${view.x - w / 2} ${view.y - h / 2} ${w} ${h}`);
  stage.classList.toggle("zoomed", view.zoom > 1);

  const scale = pixelsPerUnit(), right = stage.clientWidth, bottom = stage.clientHeight;
  const inSight = nodes
    .map((node) => ({ x: (node.x - view.x) * scale + right / 2, y: (node.y - view.y) * scale + bottom / 2, node }))
    .filter(({ x, y }) => x >= 0 && y >= 0 && x <= right && y <= bottom);
  drawing.style.setProperty("--scale", Math.max(0.3, Math.min(1, 11 / Math.sqrt(inSight.length))));
  // The outlines are too rough to be seen from close by.
  drawing.style.setProperty("--land", Math.max(0, Math.min(1, 2 - view.zoom / 24)));

  // Where there is no room for all labels, the highest requirements get theirs.
  const named = inSight.filter(({ node }) => !POSITION.test(node.name));
  named.sort((a, b) => b.node.requirement - a.node.requirement);
  const tooLow = named[MOST_LABELLED]?.node.requirement ?? -1;
  labels.replaceChildren(...placeLabels(named.filter(({ node }) => node.requirement > tooLow), right, bottom));
}

// Each label takes the free place around its node that is furthest from the links, or is left out.
function placeLabels(inSight, right, bottom) {
  const taken = inSight.map(({ x, y }) => [x - 4, y - 4, x + 4, y + 4]);
  const isFree = ([l, t, r, b]) => l >= 0 && t >= 0 && r <= right && b <= bottom &&
    taken.every((other) => r < other[0] || l > other[2] || b < other[1] || t > other[3]);
  return inSight.flatMap(({ x, y, node }) => {
    const { name } = node;
    const bearings = node.links.map(({ source, target }) =>
      Math.atan2(source.y + target.y - 2 * node.y, source.x + target.x - 2 * node.x));
    const shown = name.length > 28 ? `${name.slice(0, 27)}\u2026` : name;
    const w = ruler.measureText(shown).width;
    const crowding = ([dx, dy]) => {
      const angle = Math.atan2(dy + 6.5, dx + w / 2);
      return bearings.reduce((most, other) => Math.max(most, Math.cos(angle - other)), -1);
    };
    const box = [[7, -18], [-7 - w, -18], [7, 5], [-7 - w, 5], [9, -7], [-9 - w, -7], [-w / 2, -21], [-w / 2, 8]]
      .sort((a, b) => crowding(a) - crowding(b))
      .map(([dx, dy]) => [x + dx, y + dy, x + dx + w, y + dy + 13])
      .find(isFree);
    if (!box) return [];
    taken.push(box);
    const text = document.createElementNS(labels.namespaceURI, "text");
    text.setAttribute("x", box[0]);
    text.setAttribute("y", box[3] - 2);
    text.textContent = shown;
    return [text];
  });
}

let frame;
function redraw() {
  tip.hidden = true;
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(draw);
}

function zoomBy(factor, [x, y] = [view.x, view.y]) {
  const zoom = Math.max(1, Math.min(2000, view.zoom * factor));
  const kept = view.zoom / zoom;
  Object.assign(view, zoom > 1
    ? { x: x + (view.x - x) * kept, y: y + (view.y - y) * kept, zoom }
    : { x: width / 2, y: height / 2, zoom });
  redraw();
}

function zoomTo(places, most) {
  const [[left, right], [top, bottom]] = ["x", "y"].map((axis) =>
    [Math.min, Math.max].map((pick) => places.map((place) => place[axis]).reduce((a, b) => pick(a, b))));
  const zoom = Math.min(most, 0.6 * width / (right - left), 0.6 * height / (bottom - top));
  Object.assign(view, { x: (left + right) / 2, y: (top + bottom) / 2, zoom: Math.max(1, zoom) });
  zoomBy(1);
}

function distanceTo(x, y, { parts }) {
  let least = Infinity;
  for (const part of parts) {
    for (let at = 1; at < part.length; at += 1) {
      const ax = part[at - 1][0], ay = part[at - 1][1], dx = part[at][0] - ax, dy = part[at][1] - ay;
      const t = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1)));
      least = Math.min(least, (ax + t * dx - x) ** 2 + (ay + t * dy - y) ** 2);
    }
  }
  return Math.sqrt(least);
}

function nearest(items, reach, distance) {
  let best;
  for (const item of items) {
    const away = distance(item);
    if (away < reach) [best, reach] = [item, away];
  }
  return best;
}

// A node goes before a link, and a link in service before an unused one beside it.
function itemAt(x, y) {
  const reach = 8 / pixelsPerUnit();
  const unless = (layer) => (hiddenLayers.has(layer) ? Infinity : 0);
  return nearest(nodes, reach, (node) => unless(`tier${node.requirement}`) || Math.hypot(node.x - x, node.y - y)) ??
    nearest(links, reach, (link) => unless(`kind${link.kind}`) || distanceTo(x, y, link) + (link.copies ? 0 : reach / 2));
}

function describe(item) {
  const inGroups = groups.filter((group) => group.links.includes(item) || group.nodes.includes(item));
  const lines = item.parts
    ? [nameOf(item), `${kinds[item.kind][1]}${item.copies > 1 ? `, ${item.copies} copies` : ""}`, `Price ${item.shownPrice}`]
    : [item.name, item.details];
  if (inGroups.length > 0) lines.push(`Shared risks: ${listed(inGroups.map((group) => group.name))}`);
  return lines.join("\n");
}

function point(event) {
  const item = itemAt(...unitsAt(event));
  pointed.setAttribute("d", item ? outline(item) : "");
  stage.classList.toggle("pointing", complete && Boolean(item?.links ?? item?.copies));
  tip.hidden = !item;
  if (!item) return;
  tip.textContent = describe(item);
  const box = stage.getBoundingClientRect();
  const beside = (at, size, room) => `${Math.max(0, at + 14 + size > room ? at - 14 - size : at + 14)}px`;
  tip.style.left = "0";
  tip.style.top = beside(event.clientY - box.top, tip.offsetHeight, box.height);
  tip.style.left = beside(event.clientX - box.left, tip.offsetWidth, box.width);
}

let grabbed, dragged;
stage.addEventListener("pointerdown", (event) => {
  [grabbed, dragged] = [unitsAt(event), false];
  stage.setPointerCapture(event.pointerId);
  point(event);
});
stage.addEventListener("lostpointercapture", () => { grabbed = undefined; });
stage.addEventListener("pointermove", (event) => {
  if (!grabbed) return point(event);
  const [x, y] = unitsAt(event);
  // A hand that shakes a little still clicks.
  dragged ||= Math.hypot(grabbed[0] - x, grabbed[1] - y) * pixelsPerUnit() > 4;
  if (!dragged) return undefined;
  view.x = Math.max(0, Math.min(width, view.x + grabbed[0] - x));
  view.y = Math.max(0, Math.min(height, view.y + grabbed[1] - y));
  return redraw();
});
stage.addEventListener("mouseleave", () => {
  tip.hidden = true;
  pointed.setAttribute("d", "");
});
stage.addEventListener("dblclick", (event) => zoomBy(2, unitsAt(event)));
// The plain wheel scrolls the page. A pinch on a touchpad arrives as the wheel with Ctrl.
stage.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoomBy(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 100), unitsAt(event));
}, { passive: false });

for (const button of document.querySelectorAll("[data-zoom]")) {
  button.addEventListener("click", () => zoomBy(Number(button.dataset.zoom)));
}
for (const box of document.querySelectorAll(".legend input")) {
  const apply = () => {
    hiddenLayers[box.checked ? "delete" : "add"](box.name);
    for (const path of drawing.querySelectorAll(`[data-layer="${box.name}"]`)) {
      path.toggleAttribute("hidden", !box.checked);
    }
  };
  box.addEventListener("change", apply);
  apply();
}
window.addEventListener("resize", redraw);
draw();
