/** Draws how many times as fast as its peer Corollary is on each row, as an SVG with a logarithmic axis. */
import { escapeXmlText } from '#rdf';

export interface Bar {
  readonly label: string;
  readonly speedUp: number;
  readonly target?: number;
}

const [WIDTH, LABEL_WIDTH, MARGIN, ROW_HEIGHT, BAR_HEIGHT] = [900, 470, 50, 24, 14];

const STYLE = `
  text { font: 13px system-ui, sans-serif; fill: #1f2933; dominant-baseline: middle }
  .page { fill: #fff } .grid { stroke: #cbd2d9 } .target { stroke: #1f2933; stroke-width: 2 }
  .ahead { fill: #2f80a8 } .behind { fill: #c9792b }`;

export function chart(bars: readonly Bar[]): string {
  const exponents = bars.flatMap(({ speedUp, target = 1 }) => [speedUp, target, 1].map(Math.log10));
  const [low, high] = [Math.floor(Math.min(...exponents)), Math.floor(Math.max(...exponents)) + 1];
  const x = (ratio: number): number =>
    Math.round(LABEL_WIDTH + ((Math.log10(ratio) - low) / (high - low)) * (WIDTH - LABEL_WIDTH - MARGIN));
  const bottom = MARGIN + bars.length * ROW_HEIGHT;
  const grid = Array.from({ length: high - low + 1 }, (_, step) => 10 ** (low + step)).map(
    (ratio) =>
      `<path class="grid" d="M${x(ratio)} ${MARGIN}V${bottom}"/>` +
      `<text x="${x(ratio)}" y="${bottom + 14}" text-anchor="middle">${Number(ratio.toPrecision(1))}×</text>`,
  );
  const rows = bars.map(({ label, speedUp, target }, index) => {
    const y = MARGIN + (index + 0.5) * ROW_HEIGHT;
    const [left, right] = [x(Math.min(speedUp, 1)), x(Math.max(speedUp, 1))];
    return (
      `<text x="${LABEL_WIDTH - 10}" y="${y}" text-anchor="end">${escapeXmlText(label)}</text>` +
      `<rect class="${speedUp < 1 ? 'behind' : 'ahead'}" x="${left}" y="${y - BAR_HEIGHT / 2}" width="${right - left}" height="${BAR_HEIGHT}"/>` +
      (target === undefined ? '' : `<path class="target" d="M${x(target)} ${y - 10}v20"/>`) +
      `<text x="${Math.max(right, x(target ?? 1)) + 6}" y="${y}">${Number(speedUp.toPrecision(2))}×</text>`
    );
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 34}" role="img">`,
    `<style>${STYLE}</style><rect class="page" width="100%" height="100%"/>`,
    `<text x="${WIDTH / 2}" y="22" text-anchor="middle">Corollary's speed as a multiple of the peer's. A mark shows the target.</text>`,
    ...grid,
    ...rows,
    '</svg>\n',
  ].join('\n');
}
