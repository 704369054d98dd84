import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { parseReport } from '../../src/report/files/json.ts';
import { htmlReport } from '../../src/report/html/page.ts';
import { FIXTURES, lacksDebian } from '../support/needs.ts';
import { scratch } from '../support/run.ts';

const ROWS = parseReport(readFileSync(join(FIXTURES, 'report/version-1.json'), 'utf8'), 'version-1.json');
const OFFLINE = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'];

function contrast(...colors) {
  const [dark, light] = colors
    .map((color) => color.match(/\d+/g).map((part) => ((part / 255 + 0.055) / 1.055) ** 2.4))
    .map(([red, green, blue]) => 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05)
    .sort((a, b) => a - b);
  return light / dark;
}

describe.skipIf(lacksDebian('chromium'))('the HTML report in Chromium', () => {
  let browser: Browser;
  let page: Page;
  let events: string[];

  beforeAll(async () => {
    const { chromium } = await import('playwright-core');
    const places = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'));
    const args = [...OFFLINE, '--disable-gpu', '--no-first-run'];
    browser = await chromium.launch({ executablePath: places.find(existsSync), args });
    page = await browser.newPage();
    page.on('request', (request) => events.push(new URL(request.url()).protocol));
    page.on('console', (message) => events.push(message.text()));
  });
  afterAll(() => browser?.close());

  async function open(rows, { width = 1000, media = 'screen', colorScheme = 'light' } = {}) {
    const file = join(scratch(), 'report.html');
    writeFileSync(file, htmlReport(rows));
    events = [];
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ media, colorScheme });
    await page.goto(pathToFileURL(file).href);
  }

  const boxes = (selector) =>
    page.$$eval(selector, (all) => all.map((it) => it.getBoundingClientRect().toJSON()).filter(({ width }) => width));

  it('has every chart, draws bars to scale, and loads nothing else', async () => {
    await open(ROWS.slice(0, 1));
    expect(await page.locator('h3').allTextContents()).toEqual([
      'Plain against solid',
      'Where the saving came from',
      'By file type',
      'Size against time',
      'The figures',
    ]);
    const [plain, solid] = await boxes('rect');
    expect(solid.width / plain.width).toBeCloseTo(ROWS[0].solidBytes / ROWS[0].plainBytes, 2);
    expect(await page.textContent('main')).not.toContain('≈');
    expect(events).toEqual(['file:']);
  });

  it('marks estimates', async () => {
    await open([{ ...ROWS[0], savings: { ...ROWS[0].savings, estimated: true } }]);
    expect(await page.locator('.group', { hasText: 'Joining' }).textContent()).toContain('≈');
  });

  it('shows names as text', async () => {
    const name = `</title></svg>"'><img src=x><script>console.log(1)</script>&amp;`;
    const renamed = ROWS.map((row) => ({
      ...row,
      archive: name,
      archiver: name,
      note: name,
      types: row.types?.map((type) => ({ ...type, type: name })),
      survey: row.survey && { ...row.survey, label: name, command: name },
    }));
    await open(renamed);
    expect(await page.locator('img, script').count()).toBe(0);
    for (const selector of ['tbody th', 'code']) expect(await page.textContent(selector)).toBe(name);
    expect(events).toEqual(['file:']);
  });

  it.each([
    ['light', {}, true],
    ['dark', { colorScheme: 'dark' }, false],
    ['print, also from a dark screen', { colorScheme: 'dark', media: 'print', width: 670 }, true],
    ['a narrow window', { width: 340 }, true],
  ])('is readable in %s', async (_, looks, onWhite) => {
    await open([...ROWS, { ...ROWS[0], archive: 'long'.repeat(40) }], looks);
    const style = (selector, name) => page.$eval(selector, (it, name) => getComputedStyle(it)[name], name);
    const background = await style('body', 'backgroundColor');
    expect(background === 'rgb(255, 255, 255)').toBe(onWhite);
    for (const selector of ['td', '.remark', '.failed', '.good b']) {
      expect(contrast(await style(selector, 'color'), background), selector).toBeGreaterThan(4.5);
    }
    expect(contrast(await style('rect.solid', 'fill'), await style('rect.plain', 'fill'))).toBeGreaterThan(1.8);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(looks.width ?? 1000);
    const names = await boxes('text.name');
    const covers = (a, b) =>
      a.left < b.right - 3 && b.left < a.right - 3 && a.top < b.bottom - 4 && b.top < a.bottom - 4;
    expect(names.length).toBeGreaterThan(3);
    expect(names.filter((a) => names.some((b) => a !== b && covers(a, b)))).toEqual([]);
  });
});
