// An exercise is a code cell that calls checkAnswer. The text cell after it folds the same cell, solved, in <details>.
import { cpSync, existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { executeNotebook } from '../../dist/kernel/execute/execute.js';
import { readNotebook } from '../../dist/kernel/execute/notebook.js';
import { courseFolder } from '../../dist/kernel/server/course.js';
import { code, PLOTLY, scratch } from '../kernel/execute/notebooks.js';

const { folder, write } = scratch();
cpSync(courseFolder, folder, { recursive: true });
const names = readdirSync(courseFolder).filter((name) => name.endsWith('.ipynb'));

const isCode = (cell) => cell.cell_type === 'code';
const isExercise = (cell) => isCode(cell) && cell.source.includes('checkAnswer(');
const solutionIn = (cell) => /<details>[^]*?```(?:ts|typescript)\n([^]*?)```/.exec(cell?.source)?.[1];
const figuresOf = (cells) => cells.flatMap(({ outputs = [] }) => outputs).filter(({ data }) => data?.[PLOTLY]);
const verdictsOf = ({ outputs }) =>
  outputs.map(({ data, text }) => data?.['text/plain'] ?? text).flatMap((text) => text?.match(VERDICT) ?? []);
const VERDICT = /^(Right|Not yet|Your turn)\..*/gm;

describe.each(names)('%s', async (name) => {
  const path = join(courseFolder, name);
  const saved = await readNotebook(path);
  const { cells } = saved;

  test('is under 1.5 MB, and holds the outputs of one clean run with a PNG beside each figure', () => {
    expect(statSync(path).size).toBeLessThan(1.5e6);
    expect(saved.metadata.kernelspec.name).toBe('etastar');
    const run = cells.filter(isCode);
    expect(run.map((cell) => cell.execution_count)).toEqual(run.map((_, n) => n + 1));
    expect(run.flatMap(({ outputs }) => outputs).filter(({ output_type }) => output_type === 'error')).toEqual([]);
    for (const { data } of figuresOf(cells)) expect(data['image/png']).toMatch(/^iVBORw0KGgo/);
  });

  test('links only to files that exist', () => {
    const text = cells.filter((cell) => !isCode(cell)).map(({ source }) => source);
    const links = text.flatMap((source) => [...source.matchAll(/\]\(([\w./-]+\.(?:ipynb|md))[)#]/g)]);
    expect(links.map(([, link]) => link).filter((link) => !existsSync(join(courseFolder, link)))).toEqual([]);
  });

  test.runIf(cells.some(isCode))('runs from top to bottom, and each worked solution is right', async () => {
    const withSolutions = cells.flatMap((cell, n) => {
      if (!isExercise(cell)) return [cell];
      expect(solutionIn(cells[n + 1]), `the solution after cell ${n + 1}`).toBeDefined();
      return [cell, code(solutionIn(cells[n + 1]), 'solution')];
    });
    const { notebook, failure } = await executeNotebook(write(name, { ...saved, cells: withSolutions }), {
      pictures: false,
    });
    expect(failure).toBeUndefined();

    const isSolution = (cell) => cell.metadata.tags?.includes('solution');
    const [solutions, lesson] = [notebook.cells.filter(isSolution), notebook.cells.filter((cell) => !isSolution(cell))];
    expect(figuresOf(lesson)).toHaveLength(figuresOf(cells).length);
    if (!name.includes('index')) expect(solutions.length).toBeGreaterThan(0);
    for (const cell of lesson.filter(isExercise)) expect(verdictsOf(cell)[0], cell.source).toMatch(/^Your turn/);
    for (const cell of solutions) {
      expect(verdictsOf(cell), cell.source).not.toEqual([]);
      for (const verdict of verdictsOf(cell)) expect(verdict, cell.source).toMatch(/^Right/);
    }
  });
});
