// Fails links, nodes and groups, and shows what is cut off. It continues drawing.js.
const failed = { links: new Set(), nodes: new Set(), groups: new Set() };
const [trial, effect, repair, groupList] =
  ["#trial", "#effect", "#repair", "#groups"].map((name) => document.querySelector(name));
const inService = links.filter((link) => link.copies > 0);
const linkById = new Map(inService.map((link) => [link.id, link]));
const otherEnd = (link, node) => (link.source === node ? link.target : link.source);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const paint = (id, items) => document.getElementById(id).setAttribute("d", items.map(outline).join(""));

drawing.querySelector(".node").before(document.querySelector("#under-nodes"));
for (const group of groups) {
  group.links = group.links.flatMap((id) => linkById.get(id) ?? []);
  group.nodes = group.nodes.map((id) => nodes[id]);
}

// The connected parts of what is not `down`.
function partsWithout(down) {
  const partOf = new Map();
  for (const start of nodes) {
    if (partOf.has(start) || down.has(start)) continue;
    const part = { nodes: [start], required: 0 };
    partOf.set(start, part);
    for (const node of part.nodes) {
      part.required += node.requirement > 0;
      for (const link of node.links) {
        const next = otherEnd(link, node);
        if (down.has(link) || down.has(next) || partOf.has(next)) continue;
        partOf.set(next, part);
        part.nodes.push(next);
      }
    }
  }
  return partOf;
}

// As in the result file: of each part that was connected, the piece with most required nodes remains.
let partsBefore;
function cutOff(partOf) {
  partsBefore ??= partsWithout(new Set());
  const remaining = new Map();
  for (const part of new Set(partOf.values())) {
    const whole = partsBefore.get(part.nodes[0]), best = remaining.get(whole);
    if (!best || (part.required - best.required || part.nodes.length - best.nodes.length) > 0) remaining.set(whole, part);
  }
  return nodes.filter((node) => partOf.has(node) && partOf.get(node) !== remaining.get(partsBefore.get(node)));
}

// The cheapest way between the ends of a link that has failed, by Dijkstra's algorithm.
function wayRound({ source, target }, down) {
  const reached = new Map([[source, { cost: 0 }]]);
  const queue = [[0, source]];
  while (queue.length > 0) {
    const [cost, node] = queue.pop();
    if (node === target) {
      const way = [];
      for (let at = target; at !== source; at = otherEnd(way.at(-1), at)) way.push(reached.get(at).link);
      return { cost, way };
    }
    if (cost > reached.get(node).cost) continue;
    for (const link of node.links) {
      const next = otherEnd(link, node), further = cost + link.price;
      if (down.has(link) || down.has(next) || reached.get(next)?.cost <= further) continue;
      reached.set(next, { cost: further, link });
      queue.splice(queue.findLastIndex(([other]) => other >= further) + 1, 0, [further, next]);
    }
  }
  return undefined;
}

// Gives the nodes that the failures touch.
function showFailures(pair = []) {
  const inGroups = (kind) => [...failed.groups].flatMap((group) => group[kind]);
  const [downLinks, downNodes] = ["links", "nodes"].map((kind) => [...failed[kind], ...inGroups(kind)]);
  const down = new Set([...downLinks, ...downNodes]);
  const partOf = partsWithout(down), lost = cutOff(partOf);
  const required = lost.filter((node) => node.requirement > 0);
  const detour = down.size === 1 && downLinks.length === 1 ? wayRound(downLinks[0], down) : undefined;

  const dead = [...downLinks, ...downNodes.flatMap((node) => node.links)];
  paint("erased", dead);
  paint("failed", dead);
  paint("failed-nodes", downNodes);
  paint("failed-centres", downNodes);
  paint("cut-off", required);
  paint("stranded", lost.flatMap((node) => node.links));
  paint("way-round", detour?.way ?? []);
  paint("pair", pair);

  const names = [
    ...[...failed.groups].map((group) => `group ${group.name}`),
    ...[...failed.nodes].map((node) => `node ${node.name}`),
    ...[...failed.links].map((link) => `link ${nameOf(link)}${link.copies > 1 ? ` (all ${link.copies} copies)` : ""}`),
  ];
  const verdict = document.createElement("strong");
  const noun = nodes.some((node) => node.requirement === 0) ? "required node" : "node";
  verdict.className = required.length > 0 ? "status" : "status solved";
  verdict.textContent = required.length > 0
    ? `${counted(required.length, noun)} cut off: ${listed(required.map((node) => node.name))}.`
    : `No ${noun} is cut off.`;
  const round = detour
    ? ` The way round has ${counted(detour.way.length, "link")}, at a cost of ${
      detour.cost.toLocaleString("en", detour.cost < 10 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 2 })}.`
    : "";
  effect.replaceChildren(...(names.length > 0
    ? [`Failed: ${listed(names)}. `, verdict, round]
    : ["Click a link or a node to fail it, and see what is cut off. Click it again to repair it."]));
  repair.hidden = names.length === 0;
  stage.classList.toggle("failing", names.length > 0);
  for (const group of groups) group.button?.setAttribute("aria-pressed", failed.groups.has(group));
  return [...[...dead, ...detour?.way ?? []].flatMap((link) => [link.source, link.target]), ...required, ...pair];
}

function toggle(set, item) {
  if (!set.delete(item)) set.add(item);
  showFailures();
}

function failOnly({ links: ids = [], routes = [], nodes: places = [], groups: numbers = [], pair }) {
  const onRoute = ([a, b]) => nodes[a].links.filter((link) => otherEnd(link, nodes[a]) === nodes[b]);
  failed.links = new Set([...ids.flatMap((id) => linkById.get(id) ?? []), ...routes.flatMap(onRoute)]);
  failed.nodes = new Set(places.map((id) => nodes[id]));
  failed.groups = new Set(numbers.map((id) => groups[id]));
  return showFailures(pair?.map((id) => nodes[id]));
}

if (complete) {
  // A double click zooms. Its second click comes on the same item, and so undoes the first.
  stage.addEventListener("click", (event) => {
    const item = dragged ? undefined : itemAt(...unitsAt(event));
    if (item?.links) toggle(failed.nodes, item);
    else if (item?.copies > 0) toggle(failed.links, item);
  });
  repair.addEventListener("click", () => failOnly({}));
  const inUse = groups.filter((group) => group.links.length + group.nodes.length > 0);
  for (const group of inUse.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }))) {
    group.button = Object.assign(document.createElement("button"), { className: "action", textContent: group.name });
    group.button.addEventListener("click", () => toggle(failed.groups, group));
    group.button.addEventListener("pointerenter", () => paint("pointed", [...group.links, ...group.nodes]));
    group.button.addEventListener("pointerleave", () => paint("pointed", []));
    groupList.append(group.button);
    groupList.hidden = false;
  }
  trial.hidden = false;
  // The failures that prove the status are shown at once.
  failOnly(JSON.parse(document.querySelector("#proof button")?.dataset.fail ?? "{}"));
}
for (const button of document.querySelectorAll("[data-fail]")) {
  button.hidden = !complete;
  button.addEventListener("click", () => {
    const scenario = JSON.parse(button.dataset.fail), touched = failOnly(scenario);
    if (scenario.look_at !== null) zoomTo([nodes[scenario.look_at]], 100);
    // In a large network, they would be hard to find.
    else if (nodes.length > MOST_LABELLED && touched.length > 0) zoomTo(touched, 20);
    else zoomBy(0);
    stage.parentElement.scrollIntoView({ block: "nearest" });
  });
}
