// What fingers, a mouse and keys do to a Chart. Positions are pixels from the left of its area.

const SLOP_PX = 6; // a finger that moves less than this has tapped
const REACH_PX = 24; // an edge is as wide to the touch as a button

function edgeNear({ frame, content }, pixel) {
  const away = (edge) => Math.abs(frame.x(edge.x) - pixel);
  const near = (content.edges ?? []).filter((edge) => frame.shows(edge.x) && away(edge) < REACH_PX);
  // Of two edges in one place, take the one that is free to go to the side that was touched.
  if (near.length && pixel > frame.x(near[0].x)) near.reverse();
  return near.sort((a, b) => away(a) - away(b))[0];
}

function listenToPointers(chart, area, pixelOf) {
  const held = new Map();
  let start, edge, moved;

  function pinch(from, to, other) {
    const apart = (pixel) => Math.max(REACH_PX, Math.abs(pixel - other));
    chart.zoomBy(apart(to) / apart(from), (from + other) / 2, (to + other) / 2);
  }

  area.addEventListener("pointerdown", (event) => {
    if (!chart.frame || event.button) return;
    area.setPointerCapture(event.pointerId);
    held.set(event.pointerId, (start = pixelOf(event)));
    moved = held.size > 1;
    edge = moved ? null : edgeNear(chart, start);
  });
  area.addEventListener("pointermove", (event) => {
    if (!chart.frame) return;
    const [from, to] = [held.get(event.pointerId), pixelOf(event)];
    if (from === undefined) {
      area.classList.toggle("at-edge", Boolean(edgeNear(chart, to)));
      return chart.pointAt(chart.frame.xAt(to));
    }
    if (!(moved ||= Math.abs(to - start) > SLOP_PX)) return;
    held.set(event.pointerId, to);
    const other = [...held].find(([id]) => id !== event.pointerId);
    if (other) pinch(from, to, other[1]);
    else if (edge) chart.onEdgeMoved(edge.name, chart.frame.xAt(to));
    else if (chart.zoom) chart.zoomBy(1, from, to);
    else chart.pointAt(chart.frame.xAt(to));
  });
  // Or the browser would scroll the page under a pinch, and take the next tap for the end of a fling.
  area.addEventListener("touchmove", (event) => {
    if (event.cancelable && moved && (edge || chart.zoom || held.size > 1)) event.preventDefault();
  });
  area.addEventListener("pointerup", (event) => {
    if (held.delete(event.pointerId) && !moved && chart.frame) chart.pointAt(chart.frame.xAt(start));
  });
  area.addEventListener("pointercancel", (event) => held.delete(event.pointerId));
  area.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && chart.pointAt(null));
}

export function listen(chart, area) {
  const pixelOf = (event) => event.clientX - area.getBoundingClientRect().left;
  listenToPointers(chart, area, pixelOf);
  area.addEventListener("dblclick", () => chart.showAll());
  area.addEventListener("wheel", (event) => {
    // With nothing left to zoom out of, the wheel scrolls the page as usual.
    if (!chart.frame || (!chart.zoom && event.deltaY >= 0)) return;
    event.preventDefault();
    const turns = Math.max(-1, Math.min(1, event.deltaMode ? event.deltaY : event.deltaY / 100));
    chart.zoomBy(1.5 ** -turns, pixelOf(event), pixelOf(event) - event.deltaX);
  });
  area.addEventListener("keydown", (event) => {
    const steps = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (steps && chart.frame && !event.altKey) chart.stepCursor(steps);
  });
}
