// Puts the page together.

const {run, pictures} = JSON.parse(document.getElementById('data').textContent);
const figure = name => run.figures.find(([path]) => path.join('/') === name)?.[1];

const legends = new Map([['accuracy_error', 'claimed error'], ['accuracy_true_error', 'true error']]);

// Only the header can have quoted fields.
function parseTable(text) {
  const [header, ...lines] = text.split('\n');
  const columns = (header.match(/"(?:[^"]|"")*"|[^,]+/g) ?? [])
      .map(name => name[0] === '"' ? name.slice(1, -1).replaceAll('""', '"') : name);
  const rows = lines.map(line => line.split(',').map(parseFloat));
  const series = (x, pattern) => columns.filter(name => pattern.test(name)).slice(0, 6).map(name => ({
      name: legends.get(name) ?? name.replaceAll('_', ' '),
      points: rows.map((row, i) => [x ? row[columns.indexOf(x)] : i + 1, row[columns.indexOf(name)]])}));
  return {columns, rows, series};
}

function section(title, id, ...parts) {
  if (parts.some(part => part))
    document.body.append(element('section', {id}, element('h2', {}, title), ...parts));
}

const row = (...parts) => parts.some(part => part) ? element('div', {class: 'row'}, ...parts) : '';

function histories() {
  const {series, rows} = parseTable(run.statistics), isUnsteady = figure('steps') > 0;
  const errors = /^(estimate|accuracy_(true_)?error|errors_.*_(L2|H1))$/, forces = /^forces_.*_(drag|lift)$/;
  const newton = parseTable(run.residuals), x = isUnsteady ? 'time' : 'cycle';
  return row(
      isUnsteady ? chart('estimate and error', x, series(x, errors), {logY: true})
                 : chart('estimate and error', 'unknowns', series('dofs', errors), {logX: true, logY: true}),
      figure('cycles') > 1 ? chart('unknowns', x, series(x, /^dofs$/), {logY: !isUnsteady}) : '',
      chart('step size', x, series(x, /^step_size$/), {logY: true}),
      chart('residual', 'Newton steps, over all cycles', newton.series('', /^residual$/), {logY: true}),
      chart('forces', x, series(x, forces)),
      isUnsteady && rows.length > 1 ? chart('integrals', x, series(x, /^integrals_/)) : '');
}

function study() {
  const {columns, rows, series} = parseTable(run.convergence);
  if (rows.length === 0) return [];
  const x = new Set(rows.map(fields => fields[columns.indexOf('dofs')])).size > 1 ? 'dofs' : 'step';
  return [table(rows.map(fields => fields.map(value => isNaN(value) ? '' : brief(value, 4))),
                columns.map(name => name.endsWith('_order') ? 'order' : name.replace('errors_', '').replaceAll('_', ' '))),
          chart('estimate and error', x === 'dofs' ? 'unknowns' : x, series(x, /^(estimate|errors_.*)(?<!_order)$/),
                {logX: true, logY: true})];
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
            figure('dofs') ? ` ${brief(figure('dofs'))} unknowns.` : ''),
    figure('accuracy/statement') ? element('p', {id: 'accuracy'}, element('b', {}, figure('accuracy/statement'))) : '',
    element('p', {class: 'note'}, 'At the start: ' + run.description));
if (pictures.at(-1)?.patches)
  section('Solution and mesh', 'pictures',
          ...pictureViewer(pictures, run.fields, run.figures.some(([path]) => path[0] === 'forces')));
section('Study', 'study', ...study());
section('Histories', 'histories', histories());
const settings = isSet => table(run.settings.filter(entry => entry[2] === isSet).map(entry => entry.slice(0, 2)));
section('The problem as solved', 'problem', settings(true),
        element('details', {}, element('summary', {}, 'Defaults'), settings(false)));
section('Results', 'results', table(run.figures.filter(([path]) => !['seconds', 'status', 'reason'].includes(path[0]) &&
                                                                   path.at(-1) !== 'statement')
                                               .map(([path, value]) => [path.join(' / '), brief(value)])));
section('Where the time went', 'seconds', seconds());
if (location.hash === '#only-pictures') document.body.className = 'pictures';
