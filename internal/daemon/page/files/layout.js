// Places a board's entities in columns, from the sources on the left to the nodes on the right.

const columnGap = 138, rowGap = 16, padPitch = 18, leastHeight = 46;

// rank gives each entity the length of the longest chain of links that leads to it.
function rank(boxes, feeders) {
  const visit = box => {
    if (box.column === undefined) {
      box.column = 0; // ends a loop
      box.column = Math.max(0, ...feeders(box).map(other => visit(other) + 1));
    }
    return box.column;
  };
  boxes.forEach(visit);
}

// stack puts each box of a column as near to the height that it wants as the others allow.
function stack(column, wanted) {
  const wants = new Map(column.map(box => [box, wanted(box) ?? box.y]));
  column.sort((a, b) => wants.get(a) + a.height / 2 - wants.get(b) - b.height / 2);
  const runs = [];
  for (const box of column) {
    let run = {boxes: [box], top: wants.get(box), height: box.height + rowGap};
    while (runs.length && runs.at(-1).top + runs.at(-1).height > run.top) {
      const above = runs.pop(), boxes = [...above.boxes, ...run.boxes];
      const top = (above.top * above.boxes.length + (run.top - above.height) * run.boxes.length) / boxes.length;
      run = {boxes, top, height: above.height + run.height};
    }
    runs.push(run);
  }
  for (let {boxes, top} of runs) {
    for (const box of boxes) {
      box.y = top;
      top += box.height + rowGap;
    }
  }
}

// padOffset is a pad's distance from the top of its box.
export function padOffset(box, index) {
  const side = box.entity.pads.filter(pad => pad.sink === box.entity.pads[index].sink);
  return box.height / 2 + padPitch * (side.findIndex(pad => pad.index === index) - (side.length - 1) / 2);
}

const mean = values => values.length ? values.reduce((a, b) => a + b) / values.length : undefined;

// layout returns a box for each entity id, and for each link the points that it passes.
export function layout(board, widthOf) {
  const byId = new Map(board.entities.map((entity, i) => {
    const sinks = entity.pads.filter(pad => pad.sink).length, pads = Math.max(sinks, entity.pads.length - sinks);
    return [entity.id, {entity, width: widthOf(entity), height: Math.max(leastHeight, padPitch * pads + 10), y: 60 * i}];
  }));
  const boxes = [...byId.values()], links = board.links.map(l => ({...l, from: byId.get(l.source.id), to: byId.get(l.sink.id)}));
  rank(boxes, box => links.filter(l => l.to === box).map(l => l.from));
  for (const box of boxes.filter(box => box.column === 0)) {
    const fed = links.filter(l => l.from === box).map(l => l.to.column);
    if (fed.length) box.column = Math.max(0, Math.min(...fed) - 1);
  }
  for (const box of boxes) {
    for (const id of box.entity.ancillary) Object.assign(byId.get(id), {column: box.column, primary: box});
  }

  // A link that skips a column keeps a lane in it, so that it passes behind no box.
  const hops = [];
  for (const l of links) {
    l.stops = [{box: l.from, offset: padOffset(l.from, l.source.pad)}];
    for (let column = l.from.column + 1; column < l.to.column; column++) {
      l.stops.push({box: {column, width: 0, height: 6, y: l.from.y}, offset: 3});
      boxes.push(l.stops.at(-1).box);
    }
    l.stops.push({box: l.to, offset: padOffset(l.to, l.sink.pad)});
    hops.push(...l.stops.slice(1).map((stop, i) => [l.stops[i], stop]));
  }
  const columns = [...Map.groupBy(boxes, box => box.column)].sort(([a], [b]) => a - b).map(([, column]) => column);
  const level = (box, own, other) => box.primary ? box.primary.y + box.primary.height + rowGap :
    mean(hops.filter(hop => hop[own].box === box).map(hop => hop[other].box.y + hop[other].offset - hop[own].offset));
  for (let pass = 0; pass < 3; pass++) {
    columns.toReversed().forEach(column => stack(column, box => level(box, 0, 1)));
    columns.forEach(column => stack(column, box => level(box, 1, 0)));
  }

  const top = Math.min(...boxes.map(box => box.y));
  let x = 0;
  for (const column of columns) {
    const width = Math.max(...column.map(box => box.width));
    column.forEach(box => Object.assign(box, {x, width, y: box.y - top}));
    x += width + columnGap;
  }
  return {boxes: byId, links, width: x - columnGap, height: Math.max(...boxes.map(box => box.y + box.height))};
}
