// Zooming, labels and details on hover. The drawing itself is plain SVG and shows without this.
// Text from the design reaches the page only through `textContent`.
const { width, height, nodes, links, kinds } = JSON.parse(document.querySelector("#data").textContent);
const [stage, drawing, labels, tip, pointed] =
  [".stage", "#drawing", "#labels", "#tip", "#pointed"].map((name) => document.querySelector(name));
const MOST_LABELLED = 250;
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
    .map(([x, y, name], node) =>
      ({ x: (x - view.x) * scale + right / 2, y: (y - view.y) * scale + bottom / 2, name, node }))
    .filter(({ x, y }) => x >= 0 && y >= 0 && x <= right && y <= bottom);
  drawing.style.setProperty("--scale", Math.max(0.3, Math.min(1, 11 / Math.sqrt(inSight.length))));
  labels.replaceChildren(...(inSight.length <= MOST_LABELLED ? placeLabels(inSight, right, bottom) : []));
}

// The directions in which the links that matter leave each node.
const bearings = nodes.map(() => []);
for (const [source, target, , kind] of links) {
  if (kinds[kind][0] === "unused") continue;
  const angle = Math.atan2(nodes[target][1] - nodes[source][1], nodes[target][0] - nodes[source][0]);
  bearings[source].push(angle);
  bearings[target].push(angle + Math.PI);
}

// Each label takes the free place around its node that is furthest from the links, or is left out.
function placeLabels(inSight, right, bottom) {
  const taken = inSight.map(({ x, y }) => [x - 4, y - 4, x + 4, y + 4]);
  const isFree = ([l, t, r, b]) => l >= 0 && t >= 0 && r <= right && b <= bottom &&
    taken.every((other) => r < other[0] || l > other[2] || b < other[1] || t > other[3]);
  return inSight.flatMap(({ x, y, name, node }) => {
    const shown = name.length > 28 ? `${name.slice(0, 27)}\u2026` : name;
    const w = ruler.measureText(shown).width;
    const crowding = ([dx, dy]) => {
      const angle = Math.atan2(dy + 6.5, dx + w / 2);
      return bearings[node].reduce((most, other) => Math.max(most, Math.cos(angle - other)), -1);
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

// How far a point is from a link, which bulges as a parabola where it has parallel ones.
function distanceTo(x, y, [source, target, bend]) {
  const ax = nodes[source][0], ay = nodes[source][1];
  const dx = nodes[target][0] - ax, dy = nodes[target][1] - ay;
  const t = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1)));
  const bulge = 2 * t * (1 - t) * bend;
  return Math.hypot(ax + t * dx - bulge * dy - x, ay + t * dy + bulge * dx - y);
}

function nearest(items, reach, distance) {
  let best;
  for (const item of items) {
    const away = distance(item);
    if (away < reach) [best, reach] = [item, away];
  }
  return best;
}

function detailsAt(x, y) {
  const reach = 8 / pixelsPerUnit();
  const node = nearest(nodes, reach, (node) => Math.hypot(node[0] - x, node[1] - y));
  if (node) return { outline: `M${node[0]} ${node[1]}h0`, text: `${node[2]}\n${node[3]}` };

  // An unused link gives way to a selected one beside it.
  const link = nearest(links, reach, (link) => {
    const [layer] = kinds[link[3]];
    return hiddenLayers.has(layer) ? Infinity : distanceTo(x, y, link) + (layer === "unused" ? reach / 2 : 0);
  });
  if (!link) return undefined;
  const [source, target, bend, kind, price, copies] = link;
  const [[ax, ay, from], [bx, by, to]] = [nodes[source], nodes[target]];
  return {
    outline: `M${ax} ${ay}Q${(ax + bx) / 2 - bend * (by - ay)} ${(ay + by) / 2 + bend * (bx - ax)} ${bx} ${by}`,
    text: `${from} \u2013 ${to}\n${kinds[kind][1]}${copies > 1 ? `, ${copies} copies` : ""}\nPrice ${price}`,
  };
}

function point(event) {
  const details = detailsAt(...unitsAt(event));
  pointed.setAttribute("d", details?.outline ?? "");
  tip.hidden = !details;
  if (!details) return;
  tip.textContent = details.text;
  const box = stage.getBoundingClientRect();
  const beside = (at, size, room) => `${Math.max(0, at + 14 + size > room ? at - 14 - size : at + 14)}px`;
  tip.style.left = "0";
  tip.style.top = beside(event.clientY - box.top, tip.offsetHeight, box.height);
  tip.style.left = beside(event.clientX - box.left, tip.offsetWidth, box.width);
}

let grabbed;
stage.addEventListener("pointerdown", (event) => {
  grabbed = unitsAt(event);
  stage.setPointerCapture(event.pointerId);
  point(event);
});
stage.addEventListener("lostpointercapture", () => { grabbed = undefined; });
stage.addEventListener("pointermove", (event) => {
  if (!grabbed) return point(event);
  const [x, y] = unitsAt(event);
  view.x += grabbed[0] - x;
  view.y += grabbed[1] - y;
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
