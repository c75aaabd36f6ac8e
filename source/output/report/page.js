// Puts the page together.

const {run, pictures} = JSON.parse(document.getElementById('data').textContent);
const figure = name => run.figures.find(([path]) => path.join('/') === name)?.[1];

const errors = /^(estimate|accuracy_(true_)?error|errors_.*_(L2|H1))$/;
const legends = new Map([['accuracy_error', 'claimed error'], ['accuracy_true_error', 'true error']]);

const goals = run.figures.filter(([path]) => path[0] === 'quantities' && path[2] === 'error').map(([path]) => path[1]);
const isGoal = column => goals.some(name => column === `quantities_${name}`);
const isQuantity = column => /^quantities_/.test(column) && !goals.some(name => column === `quantities_${name}_error`);

const fieldsOf = line => [...(line + ',').matchAll(/("(?:[^"]|"")*"|[^,]*),/g)]
    .map(([, field]) => field[0] === '"' ? field.slice(1, -1).replaceAll('""', '"') : field);

function parseTable(text) {
  const [columns, ...texts] = text.split('\n').map(fieldsOf);
  const rows = texts.map(fields => fields.map(field => field === '' ? NaN : Number(field)));
  const series = (x, pattern) => columns.filter(name => pattern.test(name)).slice(0, 6).map(name => ({
      name: legends.get(name) ?? name.replaceAll('_', ' '),
      points: rows.map((row, i) => [x ? row[columns.indexOf(x)] : i + 1, row[columns.indexOf(name)]])}));
  return {columns, texts, rows, series};
}

function section(title, id, ...parts) {
  if (parts.some(part => part))
    document.body.append(element('section', {id}, element('h2', {}, title), ...parts));
}

const row = (...parts) => parts.some(part => part) ? element('div', {class: 'row'}, ...parts) : '';

// Of each row, the value of a goal and its error.
function barsOf(name, {columns, rows}) {
  const [value, error] = [`quantities_${name}`, `quantities_${name}_error`].map(column => columns.indexOf(column));
  return rows.map(fields => [fields[value], fields[error]]);
}

// The band leaves out the first cycles if they are so wide that the last ones would be a line.
function goalCharts(name, statistics) {
  const unknowns = statistics.rows.map(fields => fields[statistics.columns.indexOf('dofs')]);
  const bars = barsOf(name, statistics), [last, lastError] = bars.at(-1) ?? [];
  const points = bars.map(([value, error], i) => [unknowns[i], value, error]);
  const narrow = points.filter(([, , error], i) => error <= 100 * lastError || i >= points.length - 3);
  return [chart(`${name}, within its error`, 'unknowns', [{points: narrow}], {logX: true}),
          chart(`error of ${name}`, 'unknowns',
                [{name: 'claimed error', points: points.map(([x, , error]) => [x, error])},
                 {name: 'distance from the last value', points: points.map(([x, value]) => [x, Math.abs(value - last)])}],
                {logX: true, logY: true})];
}

function histories() {
  const {columns, series, rows} = parseTable(run.statistics), isUnsteady = figure('steps') > 0;
  const forces = /^forces_.*_(drag|lift)$/;
  const newton = parseTable(run.residuals), x = isUnsteady ? 'time' : 'cycle';
  const quantity = name => chart(name.slice('quantities_'.length), x,
                                 [{points: series(x, {test: column => column === name})[0].points}]);
  return row(
      ...goals.slice(0, 12).flatMap(name => goalCharts(name, {columns, rows})),
      ...rows.length > 1 ? columns.filter(name => isQuantity(name) && !isGoal(name)).slice(0, 24).map(quantity) : [],
      isUnsteady ? chart('estimate and error', x, series(x, errors), {logY: true})
                 : chart('estimate and error', 'unknowns', series('dofs', goals.length > 0 ? /^(estimate|errors_.*_(L2|H1))$/ : errors),
                         {logX: true, logY: true}),
      figure('cycles') > 1 ? chart('unknowns', x, series(x, /^dofs$/), {logY: !isUnsteady}) : '',
      chart('step size', x, series(x, /^step_size$/), {logY: true}),
      chart('residual', 'Newton steps, over all cycles', newton.series('', /^residual$/), {logY: true}),
      chart('forces', x, series(x, forces)),
      isUnsteady && rows.length > 1 ? chart('integrals', x, series(x, /^integrals_/)) : '');
}

function study() {
  const {columns, rows, series} = parseTable(run.convergence);
  if (rows.length === 0) return [];
  const x = columns.includes('tolerance') ? 'tolerance'
          : new Set(rows.map(fields => fields[columns.indexOf('dofs')])).size > 1 ? 'dofs' : 'step';
  const xName = x === 'dofs' ? 'unknowns' : x;
  const heading = name => name.endsWith('_order') ? 'order' : /^changes_/.test(name) ? 'change'
                        : name.replace(/^(errors|quantities)_/, '').replaceAll('_', ' ');
  const settling = name => chart(heading(name), xName, [{points: series(x, {test: column => column === name})[0].points}], {logX: true});
  return [table(rows.map(fields => fields.map((value, i) => isNaN(value) ? '' : brief(value, isQuantity(columns[i]) ? 8 : 4))),
                columns.map(heading)),
          row(chart('estimate and error', xName, series(x, /^(estimate|errors_.*)(?<!_order)$/), {logX: true, logY: true}),
              ...columns.filter(isQuantity).slice(0, 24).map(settling))];
}

// Values that are not numbers are plotted by their place in the list.
function sweep() {
  const {columns, texts, rows, series} = parseTable(run.sweep);
  if (rows.length === 0) return [];
  const values = rows.map(fields => fields[0]), areNumbers = values.every(Number.isFinite);
  const [least, greatest] = extent(values);
  const x = areNumbers ? columns[0] : '', xName = areNumbers ? x : `number of the value of ${columns[0]}`;
  const style = {logX: areNumbers && least > 0 && greatest >= 100 * least, hasDots: true};
  const named = pattern => columns.slice(1).filter(name => pattern.test(name));
  const column = name => rows.map(fields => fields[columns.indexOf(name)]);
  const curve = (xs, ys) => [{points: ys.map((y, i) => [xs[i], y])}];
  const spaced = name => /^quantities_/.test(name) ? name.slice('quantities_'.length) : name.replaceAll('_', ' ');
  const integrals = named(/^integrals_/).slice(0, 12), hasForces = named(/^forces_/).length > 0;
  const figures = [...named(/^quantities_/), ...named(/^(sensitivities|forces)_/), ...hasForces ? [] : integrals].slice(0, 24);
  const xs = areNumbers ? values : rows.map((_, i) => i + 1);
  const band = name => [{points: barsOf(spaced(name), {columns, rows}).map((bar, i) => [xs[i], ...bar])}];
  const plot = name => /^quantities_/.test(name) && !isQuantity(name) ? ''
                     : chart(spaced(name), xName, isGoal(name) ? band(name) : curve(xs, column(name)), style);
  const polar = lift => chart(`polar of ${lift.slice(7, -5)}: lift`, 'drag',
                              curve(column(lift.replace(/lift$/, 'drag')), column(lift)), {hasDots: true});
  const shown = ['status', ...named(/^dofs$/), ...figures, ...named(errors)];
  const field = (i, name) => name === 'status' ? texts[i].at(-1) : isNaN(column(name)[i]) ? '' : brief(column(name)[i], 5);
  // Only a table with all its rows tells their folders.
  const link = i => rows.length === figure('sweep/rows') ? element('a', {href: `value-${i + 1}/report.html`}, i + 1) : '';
  const value = i => areNumbers ? brief(values[i], 9) : texts[i][0].replace(/^'(?=[-=+@])/, '');
  return [row(...named(/^forces_.*_lift$/).map(polar), ...figures.map(plot),
              chart('estimate and error', xName, series(x, errors), {...style, logY: true}),
              new Set(column('dofs')).size > 1 ? chart('unknowns', xName, series(x, /^dofs$/), style) : ''),
          hasForces ? element('details', {}, element('summary', {}, 'Integrals'), row(...integrals.map(plot))) : '',
          table(rows.map((_, i) => [link(i), value(i), ...shown.map(name => field(i, name))]),
                ['', columns[0], ...shown.map(spaced)])];
}

function quantities() {
  const members = run.figures.filter(([path]) => path[0] === 'quantities');
  const member = (name, kind) => members.find(([path]) => path[1] === name && path[2] === kind)?.[1];
  const kinds = ['value', 'error', 'change', 'place', 'time_mean'].filter(kind => members.some(([path]) => path[2] === kind));
  const shown = (value, kind) => value === undefined ? '' : brief(value, kind === 'error' || kind === 'change' ? 2 : 10);
  const slopes = [...new Set(run.figures.filter(([path]) => path[0] === 'sensitivities').map(([path]) => path[2]))];
  return members.length === 0 || run.sweep ? '' :
      table([...new Set(members.map(([path]) => path[1]))].map(name => [
                name, ...kinds.map(kind => shown(member(name, kind), kind)),
                ...slopes.map(by => goals.includes(name) ? brief(figure(`sensitivities/${name}/${by}`) ?? '') : '')]),
            ['', ...kinds.map(kind => kind.replace('_', ' ')), ...slopes.map(by => `derivative by ${by}`)]);
}

function seconds() {
  const total = figure('seconds/total');
  const parts = run.figures.filter(([path]) => path[0] === 'seconds' && path[1] !== 'total')
                           .map(([path, value]) => [path[1], value]);
  parts.push(['other', parts.reduce((rest, [, value]) => rest - value, total)]);
  return table(parts.map(([name, value]) => [name, value.toFixed(3) + ' s', (100 * value / total).toFixed(1) + ' %',
      element('div', {class: 'bar', style: `width: ${300 * value / total}px`})]));
}

const status = figure('status');
const outcome = {done: 'Done', stopped: 'Stopped', failed: 'Failed'}[status];
document.title = `${run.title}: ${status}`;
document.body.append(
    element('h1', {}, run.title),
    element('p', {class: 'outcome ' + status}, `${outcome} after ${brief(figure('seconds/total'), 3)} s`,
            figure('reason') ? ': ' + figure('reason') + '.' : '.',
            figure('dofs') && !run.sweep ? ` ${brief(figure('dofs'))} unknowns.` : ''),
    figure('accuracy/statement') && !run.sweep ? element('p', {id: 'accuracy'}, element('b', {}, figure('accuracy/statement'))) : '',
    element('p', {class: 'note'}, 'At the start: ' + run.description));
section('Sweep', 'sweep', ...sweep());
section('Quantities', 'quantities', quantities());
if (pictures.at(-1)?.patches)
  section('Solution and mesh', 'pictures',
          ...pictureViewer(pictures, run.fields, run.figures.some(([path]) => path[0] === 'forces') ||
                           run.settings.some(([key, value]) => /^Quantity .*\/Type$/.test(key) && /^(drag|lift|moment)$/.test(value))));
section('Study', 'study', ...study());
section('Histories', 'histories', histories());
const settings = isSet => table(run.settings.filter(entry => entry[2] === isSet).map(entry => entry.slice(0, 2)));
section('The problem as solved', 'problem', settings(true),
        element('details', {}, element('summary', {}, 'Defaults'), settings(false)));
section(run.sweep ? 'Results of the last value' : 'Results', 'results', table(run.figures.filter(([path]) => !['seconds', 'status', 'reason', 'sweep'].includes(path[0]) &&
                                                                   path.at(-1) !== 'statement')
                                               .map(([path, value]) => [path.join(' / '), brief(value)])));
section('Where the time went', 'seconds', seconds());
if (location.hash === '#only-pictures') document.body.className = 'pictures';
