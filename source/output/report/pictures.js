// Draws the solution and the mesh. picture.h and patch.h describe the bytes.

const degreeColours = ['#cfd8e3', '#7fb2dd', '#3f9f9b', '#7cc264', '#e9d54f', '#f3a03f', '#e4623f', '#c2377b',
                       '#8a4fb0', '#4a3f8f'];
// Nine samples of the colour map viridis (van der Walt and Smith, CC0).
const viridis = [[68, 1, 84], [71, 44, 122], [59, 82, 139], [44, 114, 142], [33, 145, 140], [40, 174, 128],
                 [94, 201, 98], [173, 220, 48], [253, 231, 37]];
const palette = Array.from({length: 256}, (_, i) => {
  const k = Math.min(Math.floor(i / 255 * 8), 7), share = i / 255 * 8 - k;
  return viridis[k].map((part, c) => Math.round(part + share * (viridis[k + 1][c] - part)));
});

function patchesOf(picture) {
  const bytes = new DataView(Uint8Array.from(atob(picture.patches), c => c.charCodeAt(0)).buffer);
  const patches = [];
  let at = 0;
  const list = (length, read) => Array.from({length}, read);
  const count = order => (order + 1) ** Math.min(picture.dimension, 2);
  while (at < bytes.byteLength) {
    const [degree, valueOrder, shapeOrder, outline] = list(4, () => bytes.getUint8(at++));
    const points = list(2 * count(shapeOrder), () => bytes.getFloat32((at += 4) - 4, true));
    const values = picture.ranges.map(() => list(count(valueOrder), () => {
      const step = bytes.getUint16((at += 2) - 2, true);
      return step === 65535 ? NaN : step / 65534;
    }));
    const [x, y] = [0, 1].map(d => points.filter((_, i) => i % 2 === d));
    patches.push({degree, valueOrder, shapeOrder, outline, x, y, values, box: [...extent(x), ...extent(y)]});
  }
  return patches;
}

const lagrangeMatrices = new Map();

// From a polynomial's values at order + 1 even points a direction to those at n + 1.
function resampled(values, order, n, dimension = 2) {
  const key = 1000 * n + order;
  if (!lagrangeMatrices.has(key))
    lagrangeMatrices.set(key, Array.from({length: n + 1}, (_, i) => Array.from({length: order + 1}, (_, j) => {
      let product = 1;
      for (let k = 0; k <= order; ++k) if (k !== j) product *= (i / n * order - k) / (j - k);
      return product;
    })));
  const matrix = lagrangeMatrices.get(key);
  const along = (row, source, start, stride) => row.reduce((sum, w, j) => sum + w * source[start + j * stride], 0);
  const half = [], whole = [];
  for (let start = 0; start < values.length; start += order + 1)
    for (const row of matrix) half.push(along(row, values, start, 1));
  if (dimension === 1) return half;
  for (const row of matrix) for (let i = 0; i <= n; ++i) whole.push(along(row, half, i, n + 1));
  return whole;
}

function fillTriangle(image, x, y, values, a, b, c) {
  const area = (x[b] - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (y[b] - y[a]);
  const first = place => Math.max(0, Math.ceil(Math.min(place[a], place[b], place[c]) - 0.51));
  const last = (place, size) => Math.min(size - 1, Math.max(place[a], place[b], place[c]) - 0.49);
  const [left, right, bottom] = [first(x), last(x, image.width), last(y, image.height)];
  for (let j = first(y); j <= bottom; ++j)
    for (let i = left; i <= right; ++i) {
      const dx = i + 0.5 - x[a], dy = j + 0.5 - y[a];
      const s = (dx * (y[c] - y[a]) - dy * (x[c] - x[a])) / area;
      const t = (dy * (x[b] - x[a]) - dx * (y[b] - y[a])) / area;
      if (!(s > -0.03 && t > -0.03 && s + t < 1.03)) continue;
      const value = values[a] + s * (values[b] - values[a]) + t * (values[c] - values[a]);
      const colour = palette[Math.round(255 * Math.min(1, Math.max(0, value)))] ?? [255, 0, 0];
      const at = 4 * (j * image.width + i);
      for (let part = 0; part < 4; ++part) image.data[at + part] = colour[part] ?? 255;
    }
}

// Calls draw(patch, n, x, y) with the pixels of n + 1 points a direction, for each patch in view.
function eachInView(canvas, view, patches, pieces, draw) {
  const scale = canvas.width / view.width;
  const toX = x => canvas.width / 2 + (x - view.x) * scale, toY = y => canvas.height / 2 - (y - view.y) * scale;
  for (const patch of patches) {
    const [left, right, bottom, top] = patch.box;
    if (toX(right) < 0 || toX(left) > canvas.width || toY(bottom) < 0 || toY(top) > canvas.height) continue;
    const n = Math.max(1, Math.min(pieces(patch), Math.ceil(Math.max(right - left, top - bottom) * scale / 3)));
    draw(patch, n, resampled(patch.x, patch.shapeOrder, n).map(toX), resampled(patch.y, patch.shapeOrder, n).map(toY));
  }
}

function drawField(canvas, view, patches, field) {
  const image = new ImageData(canvas.width, canvas.height);
  eachInView(canvas, view, patches, patch => 4 * Math.max(patch.valueOrder, patch.shapeOrder), (patch, n, x, y) => {
    const values = resampled(patch.values[field], patch.valueOrder, n);
    for (let j = 0; j < n; ++j)
      for (let a = j * (n + 1); a < j * (n + 1) + n; ++a) {
        fillTriangle(image, x, y, values, a, a + 1, a + n + 2);
        fillTriangle(image, x, y, values, a, a + n + 2, a + n + 1);
      }
  });
  canvas.getContext('2d').putImageData(image, 0, 0);
}

function drawMesh(canvas, view, patches) {
  const context = canvas.getContext('2d');
  context.clearRect(0, 0, canvas.width, canvas.height);
  const outlines = new Path2D();
  eachInView(canvas, view, patches, patch => patch.shapeOrder > 1 ? 12 : 1, (patch, n, x, y) => {
    context.beginPath();
    for (const [bit, start, stride] of [[4, 0, 1], [2, n, n + 1], [8, n * (n + 2), -1], [1, n * (n + 1), -n - 1]])
      for (let i = 0, at = start; i <= n; ++i, at += stride) {
        context.lineTo(x[at], y[at]);
        if (patch.outline & bit) outlines[i > 0 ? 'lineTo' : 'moveTo'](x[at], y[at]);
      }
    context.fillStyle = context.strokeStyle = degreeColours[patch.degree - 1];
    context.lineWidth = 1;
    context.fill();
    context.stroke();
  });
  context.strokeStyle = '#1d2430b0';
  context.lineWidth = 0.5 * devicePixelRatio;
  context.stroke(outlines);
}

function colourBar([least, greatest]) {
  const svg = element('svg', {width: 560, viewBox: '0 0 560 36'});
  palette.forEach((colour, i) => svg.append(element('rect', {x: 40 + 1.875 * i, y: 4, width: 2.5, height: 12,
                                                             fill: `rgb(${colour})`})));
  const digits = Math.min(12, 3 + Math.round(Math.log10(Math.max(1, Math.abs(greatest) / (greatest - least)))));
  for (const share of [0, 0.25, 0.5, 0.75, 1])
    svg.append(element('text', {x: 40 + 480 * share, y: 31, 'text-anchor': 'middle'},
                       brief(least + share * (greatest - least), digits || 3)));
  return svg;
}

function curves(picture, patches, field, name) {
  const [least, greatest] = picture.ranges[field];
  const n = patches.length > 2000 ? 2 : 24;
  const style = patch => ({name: `degree ${patch.degree}`, colour: patch.degree > 1 ? degreeColours[patch.degree - 1] : '#7d8898'});
  const sorted = [...patches].sort((a, b) => a.degree - b.degree);
  const curve = patch => {
    const values = resampled(patch.values[field], patch.valueOrder, n, 1);
    return resampled(patch.x, patch.shapeOrder, n, 1).map((x, i) => [x, least + values[i] * (greatest - least)]);
  };
  const box = ({box: [left, right], degree}) => [[left, 0], [left, degree], [right, degree], [right, 0]];
  return [chart(name, 'x', sorted.map(patch => ({...style(patch), points: curve(patch)}))),
          chart('cells by degree', 'x', sorted.map(patch => ({...style(patch), points: box(patch)})))];
}

function boxOf(patches) {
  return [...extent(patches.flatMap(patch => patch.x)), ...extent(patches.flatMap(patch => patch.y))];
}

// Where the first field differs from the far field, for which the largest patch stands.
function disturbed(patches) {
  const area = ({box: [left, right, bottom, top]}) => (right - left) * (top - bottom);
  const far = patches.reduce((a, b) => area(a) > area(b) ? a : b).values[0][0];
  return patches.filter(patch => patch.values[0].some(value => Math.abs(value - far) > 0.15));
}

// The controls and both panels. The view starts near a body, if there is one.
function pictureViewer(pictures, names, hasBody) {
  const slider = element('input', {type: 'range', min: 0, max: pictures.length - 1, value: pictures.length - 1,
                                   'aria-label': 'cycle or time'});
  const choice = element('select', {'aria-label': 'field'}, ...names.map(name => element('option', {}, name)));
  const label = element('output'), panels = element('div', {class: 'row'});
  const controls = element('div', {class: 'controls'}, choice, slider, label);
  let patches = patchesOf(pictures.at(-1));
  const whole = boxOf(patches);
  const aspect = (whole[3] - whole[2]) / (whole[1] - whole[0]);
  const width = aspect < 0.4 ? 1140 : 560, height = Math.min(560, Math.max(80, width * aspect));
  const fit = ([left, right, bottom, top], margin) => ({x: (left + right) / 2, y: (bottom + top) / 2,
      width: margin * Math.max(right - left, (top - bottom) * width / height)});
  const near = fit(boxOf(disturbed(patches)), 1.5);
  let view = hasBody && near.width < 0.5 * fit(whole, 1).width ? near : fit(whole, 1.01);

  const canvases = [0, 1].map(() => element('canvas', {width: Math.round(width * devicePixelRatio),
      height: Math.round(height * devicePixelRatio), style: `width: ${width}px`}));
  const paint = () => {
    drawField(canvases[0], view, patches, choice.selectedIndex);
    drawMesh(canvases[1], view, patches);
  };
  let request = 0;
  const look = next => {
    view = next;
    cancelAnimationFrame(request);
    request = requestAnimationFrame(paint);
  };
  for (const canvas of canvases) {
    const unit = () => view.width / canvas.clientWidth;
    canvas.ondblclick = () => look(fit(whole, 1.01));
    canvas.onpointermove = event => event.buttons &&
        look({...view, x: view.x - event.movementX * unit(), y: view.y + event.movementY * unit()});
    canvas.onwheel = event => {
      event.preventDefault();
      const factor = event.deltaY > 0 ? 1.3 : 1 / 1.3, shift = (1 - factor) * unit();
      look({x: view.x + shift * (event.offsetX - canvas.clientWidth / 2),
            y: view.y - shift * (event.offsetY - canvas.clientHeight / 2), width: view.width * factor});
    };
  }

  const show = () => {
    const picture = pictures[slider.value], name = names[choice.selectedIndex];
    patches = patchesOf(picture);
    label.textContent = `${picture.label}, ${brief(picture.cells)} cells`;
    if (picture.dimension === 1) return panels.replaceChildren(...curves(picture, patches, choice.selectedIndex, name));
    const plane = picture.dimension === 3 ? ` at z = ${brief(Number(picture.height.toFixed(7)) + 0, 4)}` : '';
    const merged = patches.some(patch => patch.valueOrder === 0) ? ' (the smallest are merged)' : '';
    const degrees = [...new Set(patches.map(patch => patch.degree))].sort((a, b) => a - b);
    panels.replaceChildren(
        element('figure', {}, element('figcaption', {}, name + plane), canvases[0],
                colourBar(picture.ranges[choice.selectedIndex])),
        element('figure', {}, element('figcaption', {}, 'cells by degree' + merged), canvases[1],
                legendOf(degrees.map(degree => [String(degree), degreeColours[degree - 1]]))));
    paint();
  };
  slider.oninput = choice.onchange = show;
  show();
  return [controls, panels, pictures[0].dimension === 1 ? '' : element('p', {class: 'note'},
      'Scroll to zoom, drag to move, and double-click to see the whole domain.')];
}
