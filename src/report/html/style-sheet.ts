/** Plain and solid differ in lightness as well as in hue, so that they can be told apart in grey. */
export const STYLE_SHEET = `
:root {
  color-scheme: light;
  --page: #fff; --panel: #f4f6f8; --ink: #18212b; --soft: #556270; --rule: #dfe4ea;
  --original: #d9dee5; --plain: #97a3b2; --solid: #0b62c4; --saved: #16875a; --cost: #c2410c;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    color-scheme: dark;
    --page: #11161c; --panel: #1b222b; --ink: #e8edf2; --soft: #9daab8; --rule: #2b3541;
    --original: #323d4a; --plain: #6b7989; --solid: #66b0ff; --saved: #45c78f; --cost: #ff9466;
  }
}
* { box-sizing: border-box; }
body {
  margin: 0; background: var(--page); color: var(--ink); font-variant-numeric: tabular-nums;
  font: 15px/1.45 system-ui, -apple-system, "Segoe UI", Roboto, sans-serif;
}
main { max-width: 928px; margin: 0 auto; padding: 40px 24px 64px; }
h1 { margin: 0; font-size: 14px; letter-spacing: .04em; color: var(--solid); }
h2 { margin: 4px 0 6px; font-size: 28px; line-height: 1.2; }
h3 { margin: 0; font-size: 18px; }
h2, .label, .notes, .remark, code, tbody th { overflow-wrap: anywhere; }
article + article { margin-top: 56px; padding-top: 32px; border-top: 2px solid var(--rule); }
section { margin-top: 44px; }
.remark { margin: 4px 0 14px; max-width: 46em; color: var(--soft); font-size: 14px; }

.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); gap: 12px; margin-top: 20px; }
.advice { grid-template-columns: repeat(auto-fit, minmax(270px, 1fr)); }
.tile { padding: 14px 16px; border-radius: 8px; background: var(--panel); }
.tile > * { display: block; }
.tile span { color: var(--soft); font-size: 13px; }
.tile b { font-size: 24px; line-height: 1.35; }
.good b { color: var(--solid); }
code {
  margin-top: 8px; padding: 8px 10px; border: 1px solid var(--rule); border-radius: 6px; background: var(--page);
  font: 13px/1.4 ui-monospace, Menlo, Consolas, monospace; white-space: pre-wrap; user-select: all;
}

.original { --paint: var(--original); } .plain { --paint: var(--plain); } .solid { --paint: var(--solid); }
.saved { --paint: var(--saved); } .cost { --paint: var(--cost); }
rect, circle { fill: var(--paint); }
.legend { display: flex; flex-wrap: wrap; gap: 18px; margin: 0 0 8px; color: var(--soft); font-size: 13px; }
.legend i { display: inline-block; margin: 0 6px -1px 0; border: 6px solid var(--paint); border-radius: 2px; }
.legend .dot { border-radius: 50%; }
.legend .plain.dot { width: 11px; height: 11px; border-width: 2px; }

.group {
  display: grid; grid-template-columns: 190px 1fr 76px; gap: 4px 16px; align-items: center;
  padding: 7px 0; border-top: 1px solid var(--rule); break-inside: avoid;
}
.group:last-child { border-bottom: 1px solid var(--rule); }
.label { font-weight: 600; font-size: 14px; line-height: 1.3; }
.label small { display: block; color: var(--soft); font-size: 12px; font-weight: 400; }
.spans { display: grid; grid-template-columns: 1fr 84px; gap: 2px 8px; align-items: center; }
.spans svg { display: block; width: 100%; height: 13px; }
.spans svg:only-of-type { height: 20px; }
.spans span { color: var(--soft); font-size: 12px; line-height: 14px; text-align: right; white-space: nowrap; }
.aside { font-weight: 600; font-size: 14px; text-align: right; white-space: nowrap; }

.plot { display: block; width: 100%; height: auto; }
.plot.narrow { display: none; }
.plot path { fill: none; }
.grid { stroke: var(--rule); }
.axis { stroke: var(--soft); }
.link { stroke: var(--plain); opacity: .5; }
circle.plain { fill: var(--page); stroke: var(--plain); stroke-width: 2; }
circle.solid { stroke: var(--page); }
.tick { fill: var(--soft); font-size: 11px; }
.name { fill: var(--ink); font-size: 12px; paint-order: stroke; stroke: var(--page); stroke-width: 3; }
.marked { fill: var(--solid); font-weight: 600; }

.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 13px; }
th, td { padding: 6px 7px; border-bottom: 1px solid var(--rule); text-align: left; white-space: nowrap; }
tr > :first-child { padding-left: 0; }
tr > :last-child { padding-right: 0; }
thead th { color: var(--soft); border-color: var(--soft); }
tbody th { min-width: 9em; font-weight: 400; white-space: normal; }
.number + :not(.number) { padding-left: 16px; }
tfoot { display: table-row-group; font-weight: 700; }
.number { text-align: right; }
.notes { margin: 12px 0 0; padding: 0; list-style: none; color: var(--soft); font-size: 13px; }
.failed { color: var(--cost); }

@media screen and (max-width: 640px) {
  main { padding: 24px 16px 40px; }
  h2 { font-size: 22px; }
  tr > :first-child { position: sticky; left: 0; background: var(--page); }
  .group { grid-template-columns: 1fr auto; }
  .spans { grid-area: 2 / 1 / 3 / 3; }
  .label small { display: inline-block; margin-left: 8px; }
  .plot.wide { display: none; }
  .plot.narrow { display: block; max-width: 440px; }
}
@media print {
  main { max-width: none; padding: 0; }
  section { margin-top: 28px; }
  section:not(:last-child), tr, .tiles { break-inside: avoid; }
  h3, .remark { break-after: avoid; }
  .tile { border: 1px solid var(--rule); background: none; }
  .scroll { overflow: visible; }
  table { font-size: 10px; }
  th, td { padding: 4px; }
}
@page { margin: 16mm; }
`;
