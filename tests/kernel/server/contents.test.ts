import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { writeAtomically } from '../../../kernel/server/atomic-write.js';
import { codeCell, notebookOf, scratchFolder, testServer } from './test-server.js';

let server;
beforeEach(async () => (server = await testServer()));
afterEach(() => server.close());

const contents = (method, path, body?) => server.call(method, `/api/contents/${encodeURI(path)}`, body);
const onDisk = (path) => readFileSync(join(server.root, path), 'utf8');
const put = (path, text) => writeFileSync(join(server.root, path), text);
const saveText = (path, content) => contents('PUT', path, { type: 'file', format: 'text', content });

describe('files', () => {
  test('new ones get free names, also when asked for at once', async () => {
    const kinds = [{ type: 'notebook' }, { type: 'directory' }, { type: 'file', ext: '.ts' }];
    await Promise.all([...kinds, ...kinds].map((kind) => contents('POST', '', kind)));
    expect(readdirSync(server.root).sort()).toEqual([
      'Untitled Folder',
      'Untitled Folder 1',
      'Untitled.ipynb',
      'Untitled1.ipynb',
      'untitled.ts',
      'untitled1.ts',
    ]);
  });

  test('text comes back as text, and other bytes as base64', async () => {
    expect((await saveText('η star.txt', 'η*')).status).toBe(201);
    expect((await contents('GET', 'η star.txt')).body).toMatchObject({ format: 'text', content: 'η*', size: 3 });
    await contents('PUT', 'depth.bin', { type: 'file', format: 'base64', content: '/wD+' });
    expect((await contents('GET', 'depth.bin')).body).toMatchObject({ format: 'base64', content: '/wD+' });
    expect((await contents('GET', 'depth.bin?format=text')).status).toBe(400);
  });

  test('copying and renaming never overwrite', async () => {
    put('a.txt', 'a');
    put('b.txt', 'b');
    expect((await contents('POST', '', { copy_from: 'a.txt' })).body.path).toBe('a-Copy1.txt');
    expect((await contents('PATCH', 'a.txt', { path: 'b.txt' })).status).toBe(409);
    expect((await contents('PATCH', 'a.txt', { path: 'c.txt' })).status).toBe(200);
    expect(['a-Copy1.txt', 'b.txt', 'c.txt'].map(onDisk)).toEqual(['a', 'b', 'a']);
  });

  test('a folder is copied and deleted with what it holds', async () => {
    mkdirSync(join(server.root, 'run'));
    put('run/data', 'namelist');
    expect((await contents('POST', 'run', { copy_from: 'run' })).status).toBe(400);
    await contents('POST', '', { copy_from: 'run' });
    await contents('DELETE', 'run');
    expect([readdirSync(server.root), onDisk('run-Copy1/data')]).toEqual([['run-Copy1'], 'namelist']);
  });

  test('a checkpoint follows its file through a rename, and restores it', async () => {
    put('a.txt', 'first');
    const { id } = (await contents('POST', 'a.txt/checkpoints')).body;
    await saveText('a.txt', 'second');
    await contents('PATCH', 'a.txt', { path: 'b.txt' });
    await contents('POST', `b.txt/checkpoints/${id}`);
    expect(onDisk('b.txt')).toBe('first');
  });

  test('a folder named checkpoints opens like any other', async () => {
    mkdirSync(join(server.root, 'run/checkpoints'), { recursive: true });
    expect((await contents('GET', 'run/checkpoints')).body).toMatchObject({ type: 'directory', content: [] });
  });
});

describe('saves', () => {
  const chunk = (n, text) =>
    contents('PUT', 'big.bin', { type: 'file', format: 'base64', chunk: n, content: btoa(text) });

  test('keep the permissions of the file', async () => {
    put('private.txt', 'old');
    chmodSync(join(server.root, 'private.txt'), 0o600);
    await saveText('private.txt', 'new');
    expect(statSync(join(server.root, 'private.txt')).mode & 0o777).toBe(0o600);
  });

  test('that fail half-way leave the old file and nothing else', async () => {
    put('kept.txt', 'old');
    async function* failing() {
      yield Buffer.from('half of the new');
      throw new Error('disk full');
    }
    await expect(writeAtomically(join(server.root, 'kept.txt'), failing())).rejects.toThrow('disk full');
    expect([readdirSync(server.root), onDisk('kept.txt')]).toEqual([['kept.txt'], 'old']);
  });

  test('in chunks replace the file only with the last one', async () => {
    put('big.bin', 'old');
    await chunk(1, 'one ');
    await chunk(2, 'two ');
    expect(onDisk('big.bin')).toBe('old');
    await chunk(-1, 'three');
    expect([readdirSync(server.root), onDisk('big.bin')]).toEqual([['big.bin'], 'one two three']);
  });

  test('with a chunk missing are given up', async () => {
    await chunk(1, 'one ');
    expect([(await chunk(3, 'three ')).status, (await chunk(-1, 'four')).status]).toEqual([400, 400]);
    expect(readdirSync(server.root)).toEqual([]);
  });
});

describe('notebooks', () => {
  const html = (text) => codeCell('', { 'text/html': text });
  const claimingTrust = (cell) => ({ ...cell, metadata: { trusted: true } });
  const save = (...cells) => contents('PUT', 'n.ipynb', { type: 'notebook', content: notebookOf(...cells) });
  const trust = async () => (await contents('GET', 'n.ipynb')).body.content.cells.map((cell) => cell.metadata.trusted);

  test('are stored line by line and come back whole', async () => {
    const bundle = { 'text/html': '<p>\n</p>', 'image/png': 'AAAA', 'application/json': ['a', 'b'] };
    await save(codeCell('a\nb', bundle));
    const [stored] = JSON.parse(onDisk('n.ipynb')).cells;
    expect([stored.source, stored.outputs[0].data]).toEqual([
      ['a\n', 'b'],
      { ...bundle, 'text/html': ['<p>\n', '</p>'] },
    ]);
    expect((await contents('GET', 'n.ipynb')).body.content.cells[0]).toMatchObject(codeCell('a\nb', bundle));
  });

  test.each([
    ['{"cells": [', 'not valid JSON'],
    ['{"nbformat": 3, "worksheets": []}', 'only version 4'],
    ['{"name": "something else"}', 'not a notebook'],
  ])('%s is refused with the reason', async (text, reason) => {
    put('n.ipynb', text);
    expect((await contents('GET', 'n.ipynb')).body.message).toContain(reason);
  });

  test('from elsewhere cannot declare themselves trusted', async () => {
    put('n.ipynb', JSON.stringify(notebookOf(claimingTrust(html('<b>foreign</b>')))));
    expect(await trust()).toEqual([false]);
  });

  test('keep the trust of the outputs that the user made, until those are altered', async () => {
    await save(claimingTrust(html('<b>mine</b>')), html('<b>foreign</b>'));
    expect(onDisk('n.ipynb')).not.toContain('trusted');
    expect(await trust()).toEqual([true, false]);
    put('n.ipynb', onDisk('n.ipynb').replace('mine', 'altered'));
    expect(await trust()).toEqual([false, false]);
  });

  test('copied from the course are trusted when first opened', async () => {
    const course = scratchFolder();
    writeFileSync(join(course, 'lesson.ipynb'), JSON.stringify(notebookOf(html(['<b>\n', 'lesson</b>']))));
    await server.close();
    server = await testServer({ trustedNotebooks: [join(course, 'lesson.ipynb')] });
    put('n.ipynb', JSON.stringify(notebookOf(html('<b>foreign</b>'), html('<b>\nlesson</b>'))));
    expect(await trust()).toEqual([false, true]);
    rmSync(course, { recursive: true });
  });
});

test('settings and the window layout come back as they were saved', async () => {
  const settings = '/lab/api/settings/@jupyterlab/apputils-extension:themes';
  await server.call('PUT', settings, { raw: '{ /* mine */ "theme": "JupyterLab Dark" }' });
  expect((await server.call('GET', settings)).body.raw).toContain('/* mine */');
  await server.call('PUT', '/lab/api/workspaces/default', { data: { open: 'n.ipynb' } });
  expect((await server.call('GET', '/lab/api/workspaces')).body.workspaces.values).toEqual([
    { data: { open: 'n.ipynb' }, metadata: { id: 'default' } },
  ]);
});
