// Draws plotly figures in cell outputs.
import type { IRenderMime } from '@jupyterlab/rendermime-interfaces';
import { Widget } from '@lumino/widgets';
import { loadPlotly, type Figure, type Plotly } from './plotly.js';

const MIME_TYPE = 'application/vnd.plotly.v1+json';
const DEFAULT_HEIGHT = 450;
const LONGEST_REST_MS = 500;
const LONGEST_TURN_MS = 10_000;

const sleep = (ms: number): Promise<void> => new Promise((resume) => setTimeout(resume, ms));

let drawings = Promise.resolve(0);

/** Figures take turns, so that opening a notebook full of them does not freeze the page. Returns the time taken. */
function inOwnFrame(draw: () => unknown): Promise<number> {
  return (drawings = drawings.then(async () => {
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    // A figure that waits for something, such as map tiles while offline, must not hold up the others.
    await Promise.race([draw(), sleep(LONGEST_TURN_MS)]);
    return performance.now() - start;
  }));
}

/** plotly writes into what it is given, and the original is what the notebook saves. */
function drawableCopy(figure: Figure, width: number): Figure {
  const { data = [], layout, frames = [], config } = structuredClone(figure);
  return {
    data,
    frames,
    // A constant uirevision keeps the reader's zoom while a running model updates the figure.
    layout: { uirevision: 'kept', width, height: DEFAULT_HEIGHT, ...layout },
    // The page's MathJax is not the build that plotly can drive, and resizing is done here.
    config: { displaylogo: false, showSendToCloud: false, ...config, typesetMath: false, responsive: false },
  };
}

class PlotlyOutput extends Widget implements IRenderMime.IRenderer {
  private readonly frame = document.createElement('div');
  private readonly plot = document.createElement('div');
  private readonly problem = document.createElement('pre');
  private readonly resizes = new ResizeObserver(() => void this.refresh());
  private plotly?: Plotly;
  private latest?: Figure;
  private drawn?: Figure;
  private drawnWidth = 0;
  private drawing = false;

  constructor() {
    super();
    this.addClass('etastar-plotly');
    // The output decides how wide the figure is, and never the other way round.
    Object.assign(this.frame.style, { contain: 'inline-size', overflow: 'clip' });
    this.plot.style.transformOrigin = '0 0';
    this.frame.append(this.plot);
    this.problem.hidden = true;
    this.node.append(this.frame, this.problem);
    this.resizes.observe(this.frame);
  }

  /** JupyterLab calls this again on the same widget for each update_display_data. */
  renderModel(model: IRenderMime.IMimeModel): Promise<void> {
    this.latest = (model.data[MIME_TYPE] ?? {}) as Figure;
    // Taking up the room at once keeps the notebook from jumping when the figure appears.
    this.scaleToRoom();
    return this.refresh();
  }

  override dispose(): void {
    this.resizes.disconnect();
    if (!this.drawing) this.plotly?.purge(this.plot);
    super.dispose();
  }

  protected override onAfterAttach(): void {
    void this.refresh();
  }

  /** A figure too wide for its output shrinks as a whole: laid out narrower, its panels' labels would collide. */
  private scaleToRoom(): void {
    const room = this.frame.clientWidth;
    const { width = room, height = DEFAULT_HEIGHT } = this.latest?.layout ?? {};
    const scale = room > 0 && width > room ? room / width : 1;
    Object.assign(this.plot.style, { width: `${width}px`, transform: scale < 1 ? `scale(${scale})` : '' });
    this.frame.style.height = `${Math.ceil(scale * height)}px`;
  }

  /** A hidden output has no width to draw in; the resize observer returns to it once it has. */
  private isStale(): boolean {
    if (this.isDisposed || !this.latest) return false;
    const width = this.frame.clientWidth;
    return width > 0 && (this.latest !== this.drawn || width !== this.drawnWidth);
  }

  /** One drawing at a time, always of the newest figure: updates that come faster than that are skipped. */
  private async refresh(): Promise<void> {
    if (this.drawing) return;
    this.drawing = true;
    do {
      const took = await inOwnFrame(() => this.isStale() && this.draw().catch((error: unknown) => this.report(error)));
      // Resting as long again lets the page work off the kernel's messages, so a live figure does not lag.
      await sleep(Math.min(took, LONGEST_REST_MS));
    } while (this.isStale());
    this.drawing = false;
    if (this.isDisposed) this.plotly?.purge(this.plot);
  }

  private async draw(): Promise<void> {
    const [figure, previous] = [this.latest!, this.drawn];
    this.drawn = figure;
    this.drawnWidth = this.frame.clientWidth;
    this.scaleToRoom();
    const plotly = (this.plotly ??= await loadPlotly());
    if (figure !== previous) {
      // react() merges frames by name, so those of an earlier animation would pile up.
      if (previous?.frames?.length) plotly.purge(this.plot);
      await plotly.react(this.plot, drawableCopy(figure, this.drawnWidth));
      this.problem.hidden = true;
    } else if (figure.layout?.width === undefined) {
      await plotly.relayout(this.plot, { width: this.drawnWidth });
    }
  }

  private report(error: unknown): void {
    this.problem.textContent = `The figure could not be drawn: ${error instanceof Error ? error.message : error}`;
    this.problem.hidden = false;
    this.frame.style.height = '';
  }
}

export const plotlyExtension: IRenderMime.IExtension = {
  id: 'etastar:plotly',
  description: 'Draws plotly figures.',
  // Before every other type, so that the figure wins over the picture sent beside it.
  rank: 0,
  dataType: 'json',
  rendererFactory: {
    // A figure is data: plotly runs no script from it, so untrusted notebooks show theirs too.
    safe: true,
    mimeTypes: [MIME_TYPE],
    createRenderer: () => new PlotlyOutput(),
  },
};
