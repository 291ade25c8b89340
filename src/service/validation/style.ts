import { createHash } from 'node:crypto';

export const STYLE = `
@page { margin: 16mm 15mm; @bottom-right { content: counter(page) " of " counter(pages); font: 8pt sans-serif; } }
html { color-scheme: light; font: 14px/1.45 system-ui, sans-serif; color: #1a1f29; background: #fff; }
body { max-width: 58rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h1 { font-size: 1.8rem; line-height: 1.2; margin: 0 0 .4rem; }
h2 { font-size: 1.25rem; margin: 2rem 0 .6rem; padding-bottom: .2rem; border-bottom: 2px solid; }
h3 { font-size: 1rem; margin: 1.2rem 0 .4rem; }
h2, h3 { break-after: avoid; }
p { margin: .5rem 0; }
dl { display: grid; grid-template-columns: 10rem minmax(0, 1fr); gap: .2rem 1rem; margin: .6rem 0; }
dd { margin: 0; }
dt, th, figcaption, .note { color: #505a6b; }
figcaption, .note { font-size: .9rem; }
.table { overflow-x: auto; margin: .6rem 0; }
table { width: 100%; border-collapse: collapse; font-size: .93rem; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .7rem .2rem 0; border-bottom: 1px solid #dde1e8; text-align: left; vertical-align: top; }
th { font-weight: 600; vertical-align: bottom; }
td { max-width: 44rem; }
.number { text-align: right; }
.number + :not(.number) { padding-left: .6rem; }
td.number, .unbroken, .grade { white-space: nowrap; }
.grade { text-transform: capitalize; }
.pass, .green { color: #176b3a; }
.caution, .amber, .warning { color: #8f5a00; }
.fail, .red, .critical { color: #b3261e; }
.alert { border: 2px solid #b3261e; padding: .5rem .8rem; }
tr, figure, .alert { break-inside: avoid; }
figure { margin: 1rem 0; }
svg { display: block; width: 100%; font-size: 11px; }
text { fill: #505a6b; }
path { fill: none; stroke-linejoin: round; }
circle { fill: #b3261e; }
.grid { stroke: #e3e6ec; }
.losses { stroke: #a3abb9; stroke-width: .8; }
.bins { fill: #a9c1e8; }
.first { stroke: #1d4fa3; stroke-width: 1.3; }
.second { stroke: #5b6472; stroke-width: .8; stroke-dasharray: 4 3; }
@media print { html { font-size: 9.5pt; } body { max-width: none; margin: 0; padding: 0; } .table { overflow: visible; } }
`;

/** Lets the report's own style apply, and nothing else load or run. The file carries it, so it holds on a disk too. */
export const REPORT_POLICY = [
  "default-src 'none'",
  `style-src 'sha256-${createHash('sha256').update(STYLE).digest('base64')}'`,
  "base-uri 'none'",
  "form-action 'none'",
].join('; ');
