import { inflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { plotlyScript, renderPng, renderSvg } from '../../src/plot/picture.js';

/** Reads a palette PNG with unfiltered rows. */
function decode(png) {
  const bytes = Buffer.from(png);
  const chunk = (type) => {
    const at = bytes.indexOf(type);
    return bytes.subarray(at + 4, at + 4 + bytes.readUInt32BE(at - 4));
  };
  const [width, height] = [0, 4].map((offset) => chunk('IHDR').readUInt32BE(offset));
  const [rows, palette] = [inflateSync(chunk('IDAT')), chunk('PLTE')];
  const at = (x, y) => palette.subarray(3 * rows[y * (width + 1) + 1 + x]).toString('hex', 0, 3);
  const inked = (x0, x1) =>
    Array.from({ length: (x1 - x0) * height }, (_, n) => at(x0 + Math.floor(n / height), n % height)).some(
      (colour) => colour !== 'ffffff',
    );
  return { width, height, at, inked };
}

const bare = {
  width: 100,
  height: 100,
  margin: { l: 0, r: 0, t: 0, b: 0 },
  xaxis: { visible: false },
  yaxis: { visible: false },
};
const heatmap = {
  type: 'heatmap',
  colorscale: [
    [0, '#0000ff'],
    [1, '#ff0000'],
  ],
  showscale: false,
};

test.each([
  ['uneven', [0, 2, 10], 20],
  ['even', [0, 5, 10], 50],
])('a heatmap with %s cells has sharp edges where they belong, and gaps show the background', async (_, x, edge) => {
  const data = [{ ...heatmap, x, y: [0, 1, 2], z: [new Float64Array([0, 1]), new Float64Array([NaN, 0])] }];
  const { width, height, at } = decode(await renderPng({ data, layout: { ...bare, plot_bgcolor: '#00ff00' } }));
  expect([width, height]).toEqual([100, 100]);
  expect([at(edge - 2, 75), at(edge + 1, 75), at(edge - 2, 25), at(edge + 1, 25)]).toEqual([
    '0000ff',
    'ff0000',
    '00ff00',
    '0000ff',
  ]);
});

test("plotly's base64 arrays draw as plain ones do", async () => {
  const z = { dtype: 'f4', shape: '2,2', bdata: Buffer.from(Float32Array.of(0, 1, NaN, 2).buffer).toString('base64') };
  const picture = (values) => renderPng({ data: [{ ...heatmap, z: values }], layout: bare });
  expect(await picture(z)).toEqual(
    await picture([
      [0, 1],
      [null, 2],
    ]),
  );
});

test('a filled outline on a logarithmic axis covers its decades', async () => {
  const data = [
    { type: 'scattergl', x: [0, 1, 1, 0], y: [1, 1, 10, 10], fill: 'toself', fillcolor: '#123456', mode: 'none' },
  ];
  const { at } = decode(
    await renderPng({ data, layout: { ...bare, yaxis: { visible: false, type: 'log', range: [0, 4] } } }),
  );
  expect([at(50, 72), at(50, 78)]).toEqual(['ffffff', '123456']);
});

test('the margin grows to fit a long legend, so the text is measured as it is drawn', async () => {
  const data = [{ y: [1, 2], name: '∇·(H ∇η<sup>n+1</sup>) with a long name WWW', showlegend: true }];
  const { width, inked } = decode(await renderPng({ data, layout: { margin: { r: 0 } } }));
  expect([inked(width - 30, width - 10), inked(width - 4, width)]).toEqual([true, false]);
});

test('contours with labels, bars, carpets, colour bars and annotations give one SVG, and the figure is untouched', async () => {
  const z = Array.from({ length: 12 }, (_, j) => Array.from({ length: 12 }, (_, i) => 1000 + i * j));
  const figure = {
    data: [
      {
        type: 'contour',
        z,
        contours: { showlabels: true, start: 1033, end: 1034, size: 9 },
        colorbar: { title: { text: 'θ' }, showticklabels: false },
      },
      { type: 'bar', x: ['drag'], y: [1], xaxis: 'x2', yaxis: 'y2' },
      {
        type: 'carpet',
        a: [7, 8],
        b: [0, 1],
        y: [
          [0, 1],
          [2, 4],
        ],
        aaxis: { tickprefix: 'a=' },
        xaxis: 'x3',
        yaxis: 'y3',
      },
    ],
    layout: { grid: { rows: 1, columns: 3, pattern: 'independent' }, annotations: [{ text: 'Δt & more' }] },
  };
  const before = structuredClone(figure);
  const svg = await renderSvg(figure);
  for (const text of ['1033', 'θ', 'drag', 'a=7', 'Δt &amp; more']) expect(svg).toContain(`>${text}<`);
  expect(await renderSvg(figure)).toBe(svg);
  expect(figure).toEqual(before);
  expect(['window', 'document', 'Plotly'].filter((name) => name in globalThis)).toEqual([]);
});

test('a smooth field of 200 x 200 cells takes under 60 kB', async () => {
  const z = Array.from({ length: 200 }, (_, j) =>
    Array.from({ length: 200 }, (_, i) => Math.sin(i / 20) * Math.cos(j / 30)),
  );
  expect((await renderPng({ data: [{ type: 'heatmap', z }] })).length).toBeLessThan(60_000);
});

test('a trace that needs WebGL is refused by name', async () => {
  await expect(renderSvg({ data: [{ type: 'surface', z: [[1]] }] })).rejects.toThrow(/'surface' trace needs WebGL/);
});

test('the script is plotly.js', () => expect(plotlyScript().slice(0, 100)).toContain('plotly.js'));
