import { expect, test } from 'vitest';
import { Session } from '../../../kernel/runtime/wire.js';

const session = (key) => new Session({ key });

test('a message is accepted only whole, unchanged and under its own key', () => {
  const sender = session('secret');
  const frames = sender.encode(sender.message('execute_request', { code: 'η' }));
  expect(session('secret').decode(frames).content).toEqual({ code: 'η' });
  expect(() => session('other').decode(frames)).toThrow(/signature/);
  expect(() => sender.decode(frames.with(-1, Buffer.from('{"code":"x"}')))).toThrow(/signature/);
  expect(() => sender.decode(frames.with(1, Buffer.alloc(0)))).toThrow(/signature/);
  expect(() => sender.decode(frames.slice(0, -1))).toThrow(/incomplete/);
});
