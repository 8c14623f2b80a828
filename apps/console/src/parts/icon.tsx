import type { VNode } from 'preact';

const PATHS = {
  datasets:
    'M3 5c0-1.4 3.1-2.5 7-2.5S17 3.6 17 5s-3.1 2.5-7 2.5S3 6.4 3 5zm0 0v10c0 1.4 3.1 2.5 7 2.5s7-1.1 7-2.5V5M3 10c0 1.4 3.1 2.5 7 2.5s7-1.1 7-2.5',
  overview: 'M3 3h6v8H3zM12 3h5v4h-5zM12 10h5v7h-5zM3 14h6v3H3z',
  query: 'M7 5l-5 5 5 5M13 5l5 5-5 5',
  resource: 'M9 3a6 6 0 100 12A6 6 0 009 3zM13.5 13.5L17 17',
  rules: 'M3 7.5h10.5M3 12.5h10.5M11 4l6 6-6 6',
  changes: 'M2 10h3.5L8 4l4 12 2.5-6H18',
  ontologies: 'M7.5 2.5h5v4h-5zM2.5 13.5h5v4h-5zM12.5 13.5h5v4h-5zM10 6.5V10M5 13.5V10h10v3.5',
  settings: 'M3 6h7M14 6h3M3 14h3M10 14h7M12 4a2 2 0 100 4 2 2 0 000-4zM8 12a2 2 0 100 4 2 2 0 000-4z',
  upload: 'M10 13V3M6 7l4-4 4 4M3 13v4h14v-4',
  download: 'M10 3v10M6 9l4 4 4-4M3 13v4h14v-4',
  chevron: 'M7.5 5l5 5-5 5',
  close: 'M5 5l10 10M15 5L5 15',
  plus: 'M10 4v12M4 10h12',
  minus: 'M4 10h12',
  external: 'M8 4H4v12h12v-4M11 3h6v6M17 3l-8 8',
  key: 'M6.5 10a3.5 3.5 0 100 7 3.5 3.5 0 000-7zM9 11l8-8M14 6l2.5 2.5',
  // The sign for "therefore", which marks a deduction.
  therefore: 'M10 4.5h0M4 15h0M16 15h0',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 20 20" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
