/** Every carried field of a model, history included, for comparisons bit for bit. */
export function everything(model) {
  const { fields, ...clock } = model.setup().restart;
  const rows = { first: 0, count: model.grid.ny };
  const bits = ({ data }) => Buffer.from(data.readRows(rows).buffer).toString('base64');
  return { ...clock, ...Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, bits(field)])) };
}

export function stepByStages(model) {
  const corrected = model.predict().assembleEtaStar().solve().correct();
  model.accept(corrected);
  return corrected;
}
