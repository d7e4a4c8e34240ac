import { setTimeout as sleep } from 'node:timers/promises';
import { complete, inspect, isComplete, kernelInfo } from './answers.js';
import type { Failure } from './cells/messages.js';
import type { CellThread } from './cells/thread.js';
import { Compiler, CompileError } from './compile/compiler.js';
import { Outputs } from './outputs.js';
import type { RequestChannel, Sockets } from './sockets.js';
import { describeCompileError, describeFailure, type ErrorContent } from './traceback.js';
import type { Json, Message } from './wire.js';

/** After a failure, "Run All" may still be sending cells. This is how long they get to arrive and be dropped. */
const STRAGGLER_MS = 50;

/** Answers Jupyter's requests. Cells run one at a time; everything else is answered at once. */
export class Kernel {
  private readonly compiler = new Compiler();
  private readonly outputs: Outputs;
  private readonly history: string[] = [];
  private readonly waiting = new Set<Message>();
  private queue = Promise.resolve();

  constructor(
    private readonly sockets: Sockets,
    private readonly cells: CellThread,
  ) {
    this.outputs = new Outputs(sockets);
    cells.onOutput = (output) => this.outputs.add(output);
  }

  receive(request: Message, channel: RequestChannel): void {
    if (request.header.msg_type === 'execute_request') {
      this.waiting.add(request);
      this.queue = this.queue.then(() => this.respond(request, channel, () => this.execute(request)));
    } else {
      void this.respond(request, channel, () => this.answer(request));
    }
  }

  private async respond(request: Message, channel: RequestChannel, work: () => Json | Promise<Json>): Promise<void> {
    const type = request.header.msg_type;
    // A front end would take the idle status of a request answered on the side for the end of the cell.
    const running = type === 'execute_request' ? undefined : this.cells.busy && this.outputs.request;
    this.sockets.publish(request, 'status', { execution_state: 'busy' });
    let reply: Json;
    try {
      reply = { status: 'ok', ...(await work()) };
    } catch (error) {
      const { name, message } = error as Error;
      reply = { status: 'error', ename: name, evalue: message, traceback: [`${name}: ${message}`] };
    }
    if (type.endsWith('_request')) this.sockets.reply(channel, request, reply);
    this.sockets.publish(request, 'status', { execution_state: 'idle' });
    if (running && this.cells.busy) this.sockets.publish(running, 'status', { execution_state: 'busy' });
    if (type === 'shutdown_request') this.sockets.close();
  }

  private answer({ header, content }: Message): Json {
    const code = String(content.code ?? '');
    switch (header.msg_type) {
      case 'kernel_info_request':
        return kernelInfo();
      case 'complete_request':
        return complete(this.compiler, code, Number(content.cursor_pos));
      case 'inspect_request':
        return inspect(this.compiler, code, Number(content.cursor_pos));
      case 'is_complete_request':
        return isComplete(code);
      case 'history_request': {
        const entries = this.history.map((input, index) => [0, index + 1, content.output ? [input, null] : input]);
        return {
          history: typeof content.n === 'number' ? entries.slice(Math.max(0, entries.length - content.n)) : entries,
        };
      }
      case 'comm_info_request':
        return { comms: {} };
      case 'interrupt_request':
        this.cells.interrupt();
        return {};
      case 'shutdown_request':
        return { restart: content.restart === true };
      default:
        throw new Error(`This kernel does not support ${header.msg_type}.`);
    }
  }

  private async execute(request: Message): Promise<Json> {
    if (!this.waiting.delete(request)) return { status: 'aborted', execution_count: this.history.length };
    const { silent, store_history, stop_on_error } = request.content;
    const code = String(request.content.code ?? '');
    if (!silent && store_history !== false) this.history.push(code);
    const execution_count = this.history.length;
    if (!silent) this.sockets.publish(request, 'execute_input', { code, execution_count });

    this.outputs.begin(request, execution_count);
    const error = await this.run(code, execution_count);
    await this.outputs.end(error);
    if (!error) return { execution_count, user_expressions: {}, payload: [] };
    if (!silent && stop_on_error !== false) {
      await sleep(STRAGGLER_MS);
      this.waiting.clear();
    }
    return { status: 'error', execution_count, ...error };
  }

  private async run(code: string, count: number): Promise<ErrorContent | undefined> {
    let failure: Failure | undefined;
    try {
      failure = await this.cells.run(this.compiler.compile(code, count));
    } catch (error) {
      if (error instanceof CompileError) return describeCompileError(error);
      const { name, message } = error as Error;
      failure = { name, message, stack: '' };
    }
    return failure && describeFailure(failure, this.compiler);
  }
}
