import { randomUUID } from 'node:crypto';
import { PLOTLY_MIME, type CellOutput } from './cells/messages.js';
import { Pictures } from './pictures.js';
import type { Sockets } from './sockets.js';
import type { ErrorContent } from './traceback.js';
import type { Json, Message } from './wire.js';

/** Prints within this time go out as one message, since front ends choke on thousands. */
const STREAM_BATCH_MS = 30;
/** A figure that changes after its cell has ended gets its picture once it has been still for this long. */
const STILL_MS = 1000;

type Display = { data: Json; metadata: Json; transient: { display_id: string } };

/** Publishes what cells print and display, and gives each plotly figure a PNG. */
export class Outputs {
  /** The last cell to start. As in IPython, it also gets what is printed after its end. */
  request: Message | undefined;
  private count = 0;
  private running = false;
  private stream: { name: string; text: string } | undefined;
  private result: Json | undefined;
  private stillTimer: NodeJS.Timeout | undefined;
  /** Display ids must not meet those of an earlier kernel whose outputs are still on the page. */
  private readonly idPrefix = randomUUID();
  private readonly pictures = process.env.ETASTAR_PICTURES === '0' ? undefined : new Pictures();
  /** The latest frame of each figure that has no picture yet. */
  private readonly figures = new Map<string, Display>();
  private drawing = Promise.resolve();

  constructor(private readonly sockets: Sockets) {}

  begin(request: Message, count: number): void {
    this.flush();
    this.request = request;
    this.count = count;
    this.running = true;
  }

  add(output: CellOutput): void {
    if (output.type === 'stream') return this.print(output.name, output.text);
    const data = JSON.parse(output.bundle) as Json;
    if (output.type === 'display') {
      const metadata = output.transient ? { etastar: { transient: true } } : {};
      this.display(`${this.idPrefix}-${output.id}`, data, metadata, output.update);
    } else if (this.lacksPicture(data) && !this.isBatch()) {
      // JupyterLab cannot update an execute_result, so the picture could never be added to one.
      this.display(randomUUID(), data, {}, false);
    } else {
      this.result = data;
    }
  }

  async end(error: ErrorContent | undefined): Promise<void> {
    const { result } = this;
    this.result = undefined;
    this.running = false;
    this.drawFigures();
    if (this.isBatch()) await this.drawing;
    if (result) {
      const output = { data: result, metadata: {}, execution_count: this.count };
      this.publish('execute_result', this.lacksPicture(result) ? await this.withPicture(output) : output);
    }
    if (error) this.publish('error', error);
    this.flush();
  }

  /** Batch clients such as nbclient take no input, and stop listening when the cell is idle. */
  private isBatch(): boolean {
    return this.request?.content.allow_stdin === false;
  }

  private lacksPicture(data: Json): boolean {
    return this.pictures !== undefined && PLOTLY_MIME in data && !('image/png' in data);
  }

  private display(id: string, data: Json, metadata: Json, update: boolean): void {
    const display = { data, metadata, transient: { display_id: id } };
    this.publish(update ? 'update_display_data' : 'display_data', display);
    this.figures.delete(id);
    if (!this.lacksPicture(data)) return;
    this.figures.set(id, display);
    clearTimeout(this.stillTimer);
    if (!this.running) this.stillTimer = setTimeout(() => this.drawFigures(), STILL_MS);
  }

  private drawFigures(): void {
    const { request } = this;
    for (const [id, display] of this.figures) {
      const isLatest = (): boolean => this.figures.get(id) === display;
      this.drawing = this.drawing.then(async () => {
        const drawn = isLatest() && (await this.withPicture(display));
        if (!drawn || !isLatest()) return;
        this.figures.delete(id);
        if (request) this.sockets.publish(request, 'update_display_data', drawn);
      });
    }
  }

  private async withPicture<T extends { data: Json; metadata: Json }>(output: T): Promise<T> {
    try {
      return { ...output, data: { ...output.data, 'image/png': await this.pictures?.draw(output.data[PLOTLY_MIME]) } };
    } catch (error) {
      // The figure itself is fine, so this is no failure of the cell.
      const noPicture = (error as Error).message;
      console.error(`etastar kernel: a figure has no PNG: ${noPicture}`);
      return {
        ...output,
        metadata: { ...output.metadata, etastar: { ...(output.metadata.etastar as Json), noPicture } },
      };
    }
  }

  private print(name: string, text: string): void {
    if (this.stream?.name !== name) {
      this.flush();
      setTimeout(() => this.flush(), STREAM_BATCH_MS);
    }
    this.stream = { name, text: (this.stream?.text ?? '') + text };
  }

  private flush(): void {
    const { stream } = this;
    this.stream = undefined;
    if (stream) this.publish('stream', stream);
  }

  private publish(type: string, content: Json): void {
    this.flush();
    if (this.request && !this.request.content.silent) this.sockets.publish(this.request, type, content);
  }
}
