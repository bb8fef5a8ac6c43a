// A scene as it arrives, and as it is drawn.

function unpackRoute(route, streets, names) {
  const lines = route.drives.map((code, index) => {
    const { points, box } = streets[code >> 2];
    return {
      code,
      box,
      points: code & 2 ? [...points].reverse() : points,
      name: names[code >> 2],
      serving: Boolean(code & 1),
      side: route.sides[index] ?? 0,
    };
  });
  let end = 0;
  const cues = (route.cues ?? []).map((cue, index) => {
    end += cue.drives;
    // A dump visit drives nothing, and is shown by the street that leads to it.
    const own = lines.slice(Math.max(end - (cue.drives || 1), 0), end);
    return { ...cue, step: index + 1, end, lines: own };
  });
  const kerbs = new Set(cues.filter((cue) => cue.action === "serve").map((cue) => cue.kerb));
  return {
    number: route.number,
    name: `Route ${route.number}`,
    colour: colourOf(route.number - 1),
    crew: route.crew,
    remarks: route.remarks,
    figures: route.figures,
    kerb: kerbs.size === 1 ? [...kerbs][0] : "",
    lines,
    cues,
  };
}

function unpackStreets(data) {
  const lines = data.lines.map(unpackLine);
  const omitted = data.left_out.map(({ line }) => lines[line]);
  const lengths = lines
    .filter(({ points }) => points.length > 1)
    .map(({ points }) => middleOf(points).length);
  const typicalLength = lengths.sort((a, b) => a - b)[lengths.length >> 1] || 1;
  return {
    ...data,
    lines,
    streets: lines.slice(0, data.driven),
    omitted,
    typicalLength,
    closeScale: 110 / typicalLength,
  };
}

function withRoutes(scene, packedRoutes) {
  const routes = packedRoutes.map((route) => unpackRoute(route, scene.lines, scene.names));
  const driven = routes.flatMap((route) => route.lines);
  return {
    ...scene,
    routes,
    extent: routes.length ? [...driven, ...scene.omitted] : scene.streets,
  };
}

// The one of `lines` that is nearest to a point, if any is within `reach`.
function nearestLine(lines, point, reach) {
  let nearest;
  for (const line of lines) {
    const { left, right, top, bottom } = line.box;
    if (point[0] < left - reach || point[0] > right + reach) continue;
    if (point[1] < top - reach || point[1] > bottom + reach) continue;
    const gap = gapTo(line.points, point);
    if (gap < reach) [nearest, reach] = [line, gap];
  }
  return nearest;
}

function gapTo(points, point) {
  let least = Infinity;
  for (let i = 1; i < points.length; i++) {
    const [x, y] = points[i - 1];
    const [dx, dy] = [points[i][0] - x, points[i][1] - y];
    const along = ((point[0] - x) * dx + (point[1] - y) * dy) / (dx * dx + dy * dy || 1);
    const share = Math.min(Math.max(along, 0), 1);
    least = Math.min(least, separation(point, [x + share * dx, y + share * dy]));
  }
  return least;
}
