// Elements, tables and line charts. Text only ever becomes a text node.

function element(tag, attributes = {}, ...children) {
  const isSvg = ['svg', 'path', 'text', 'circle', 'rect'].includes(tag);
  const node = isSvg ? document.createElementNS('http://www.w3.org/2000/svg', tag)
                     : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function brief(value, digits = 6) {
  if (Array.isArray(value)) return value.map(entry => brief(entry, digits)).join(', ');
  if (typeof value !== 'number') return value ?? 'not finite';
  if (Number.isInteger(value) && Math.abs(value) < 1e10) return value.toLocaleString('en');
  const rounded = Number(value.toPrecision(digits));
  return Math.abs(value) < 1e-3 || Math.abs(value) >= 1e6 ? rounded.toExponential() : String(rounded);
}

function table(rows, header = []) {
  const line = (tag, fields) => element('tr', {}, ...fields.map(field => element(tag, {}, field)));
  return element('div', {class: 'scroll'},
                 element('table', {}, line('th', header), ...rows.map(row => line('td', row))));
}

function extent(values) {
  return values.reduce(([least, greatest], value) => [Math.min(least, value), Math.max(greatest, value)],
                       [Infinity, -Infinity]);
}

// Round numbers between two ends, about `count` of them.
function ticks(least, greatest, count, leastStep = 0) {
  const rough = Math.max((greatest - least) / count, leastStep);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough);
  const values = [];
  for (let i = Math.ceil(least / step); i * step <= greatest && values.length < 20; ++i)
    values.push(Number((i * step).toPrecision(12)) + 0);
  return values;
}

function axis(values, isLogarithmic, from, to, flatness = 1e-6) {
  const scaled = isLogarithmic ? Math.log10 : value => value;
  let [least, greatest] = extent(values.map(scaled));
  const isFlat = greatest - least <= flatness * Math.abs(greatest);
  const margin = 0.03 * (isFlat ? Math.abs(greatest) : greatest - least) || 1;
  [least, greatest] = [least - margin, greatest + margin];
  const marks = isLogarithmic && greatest - least > 2 ? ticks(least, greatest, 7, 1).map(power => Number('1e' + power))
              : isLogarithmic && greatest - least > 0.8 ? ticks(least - 1, greatest, 7, 1)
                    .flatMap(power => [1, 2, 5].map(digit => Number(digit + 'e' + power)))
                    .filter(mark => mark > 10 ** least && mark < 10 ** greatest)
              : isLogarithmic ? ticks(10 ** least, 10 ** greatest, 5)
              : ticks(least, greatest, 6, values.every(Number.isInteger) ? 1 : 0);
  return {marks, place: value => from + (to - from) * (scaled(value) - least) / (greatest - least)};
}

const lineColours = ['#2563a8', '#d9531e', '#1b7f4b', '#8a4fb0', '#a67c00', '#c2377b'];

// A series has a name, points [x, y] and perhaps a colour. Points [x, y, error] get a band.
// Returns '' if there is nothing to draw.
function chart(title, xName, allSeries, {logX = false, logY = false, hasDots = logX} = {}) {
  const fits = (value, isLogarithmic) => Number.isFinite(value) && (value > 0 || !isLogarithmic);
  const series = allSeries.map((one, i) => ({colour: lineColours[i % lineColours.length], ...one,
                                  points: one.points.filter(([x, y]) => fits(x, logX) && fits(y, logY))}))
                          .filter(one => one.points.length > 1);
  if (series.length === 0) return '';
  const all = series.flatMap(one => one.points);
  const [left, right, top, bottom] = [72, 545, 8, 255];
  const x = axis(all.map(point => point[0]), logX, left, right);
  const y = axis(all.flatMap(([, value, error = 0]) => [value - error, value + error]), logY, bottom, top,
                 all[0].length > 2 ? 1e-11 : undefined);
  const label = (px, py, anchor, text) => element('text', {x: px, y: py, 'text-anchor': anchor}, text);
  const svg = element('svg', {width: 560, viewBox: '0 0 560 295', role: 'img', 'aria-label': title},
                      label((left + right) / 2, 290, 'middle', xName));
  for (const mark of x.marks)
    svg.append(element('path', {d: `M${x.place(mark)} ${top}V${bottom}`, stroke: '#e4e7eb'}),
               label(x.place(mark), bottom + 16, 'middle', brief(mark, 9)));
  for (const mark of y.marks)
    svg.append(element('path', {d: `M${left} ${y.place(mark)}H${right}`, stroke: '#e4e7eb'}),
               label(left - 6, y.place(mark) + 4, 'end', brief(mark, 12)));
  const legend = new Map();
  for (const {name, colour, points} of logY ? series.reverse() : series) {
    const places = points.map(([px, py]) => [x.place(px), y.place(py)]);
    const edge = sign => points.map(([px, py, error]) => [x.place(px), y.place(py + sign * error)]);
    if (points.every(point => Number.isFinite(point[2])))
      svg.append(element('path', {class: 'band', d: `M${[...edge(1), ...edge(-1).reverse()].join('L')}Z`,
                                  fill: colour, 'fill-opacity': 0.2}));
    svg.append(element('path', {d: 'M' + places.join('L'), fill: 'none', stroke: colour, 'stroke-width': 2,
                                'stroke-dasharray': name === 'estimate' ? '5 7' : 'none',
                                'stroke-linecap': 'round', 'stroke-linejoin': 'round'}));
    if (hasDots && places.length < 80)
      svg.append(...places.map(([cx, cy]) => element('circle', {cx, cy, r: 2.5, fill: colour})));
    if (name) legend.set(name, colour);
  }
  return element('figure', {}, element('figcaption', {}, title), svg, legendOf([...legend]));
}

function legendOf(entries) {
  return element('div', {class: 'legend'}, ...entries.map(
      ([name, colour]) => element('span', {}, element('b', {style: `color: ${colour}`}, '\u25a0 '), name)));
}
