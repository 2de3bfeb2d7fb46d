// The coastlines, from TopoJSON: shared arcs of steps on a grid.

/** Each island or continent as a path in degrees, with its box. Longitudes run on past 180. */
const land = (() => {
  const { arcs, transform, objects } = JSON.parse(byId("land").textContent);
  const degrees = arcs.map((steps) => {
    const sum = [0, 0];
    return steps.map((step) => step.map((by, axis) => (sum[axis] += by) * transform.scale[axis] + transform.translate[axis]));
  });

  function ring(numbers) {
    const points = numbers.flatMap((arc) => (arc < 0 ? [...degrees[~arc]].reverse() : degrees[arc]));
    let last = points[0][0];
    const unbroken = points.map(([lon, lat]) => [(last += wrapped(lon - last)), lat]);
    // Antarctica's coast goes once round the earth, and is closed by way of the pole.
    return Math.abs(last - points[0][0]) > 180 ? [...unbroken, [last, -90], [points[0][0], -90]] : unbroken;
  }

  return objects.land.geometries.flatMap((geometry) => geometry.arcs).map((rings) => {
    const [path, box] = [new Path2D(), [Infinity, Infinity, -Infinity, -Infinity]];
    for (const points of rings.map(ring)) {
      const turn = box[0] < Infinity ? 360 * Math.round(((box[0] + box[2]) / 2 - points[0][0]) / 360) : 0;
      points.forEach(([lon, lat], at) => {
        path[at ? "lineTo" : "moveTo"](lon + turn, lat);
        box.splice(0, 4, Math.min(box[0], lon + turn), Math.min(box[1], lat), Math.max(box[2], lon + turn), Math.max(box[3], lat));
      });
    }
    return { path, box };
  });
})();
