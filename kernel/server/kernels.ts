// All the kernels of one server.
import type { KernelSpec } from '../runtime/spec.js';
import { HttpError } from './http.js';
import { RunningKernel } from './running-kernel.js';

export class Kernels {
  private readonly running = new Map<string, RunningKernel>();
  private readonly stopping = new Set<Promise<void>>();
  private isClosed = false;

  constructor(readonly spec: KernelSpec) {}

  list(): RunningKernel[] {
    return [...this.running.values()];
  }

  start(name: string, cwd: string): RunningKernel {
    if (this.isClosed) throw new HttpError(503, 'The server is shutting down.');
    if (name && name !== this.spec.name) {
      throw new HttpError(400, `There is no kernel "${name}" here, only "${this.spec.name}".`);
    }
    const kernel = new RunningKernel(this.spec, cwd);
    this.running.set(kernel.id, kernel);
    return kernel;
  }

  has({ id }: RunningKernel): boolean {
    return this.running.has(id);
  }

  get(id: string): RunningKernel {
    const kernel = this.running.get(id);
    if (!kernel) throw new HttpError(404, `There is no kernel ${id}.`);
    return kernel;
  }

  living(id: string): RunningKernel {
    const kernel = this.get(id);
    if (kernel.isDead) throw new HttpError(410, `Kernel ${id} is dead.`);
    return kernel;
  }

  async shutDown(kernel: RunningKernel): Promise<void> {
    this.running.delete(kernel.id);
    const stopped = kernel.shutDown();
    this.stopping.add(stopped);
    await stopped;
    this.stopping.delete(stopped);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.stopping, ...this.list().map((kernel) => this.shutDown(kernel))]);
  }
}
