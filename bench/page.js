// The part of bench/page that drives the browser. Arguments: Chromium, then pages.

const { statSync } = require("node:fs");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

const RUNS = 5;
const OFFLINE = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** @type {Record<string, (page: import("playwright-core").Page, file: string) => Promise<unknown>>} */
const STEPS = {
  load: (page, file) => page.goto(pathToFileURL(file).href),
  "first site": (page) => page.keyboard.press("s"),
  "next site": (page) => page.keyboard.press("j"),
  filter: (page) => page.evaluate(() => document.getElementById("scope-global").click()),
  "first search": (page) => page.keyboard.press("/").then(() => page.keyboard.press("a")),
  "next search": (page) => page.keyboard.press("k"),
};

/** The processor time of the page's main thread in each step, up to the frame that shows it. */
async function measure(page, file) {
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  const times = {};
  let before = 0;
  for (const [name, step] of Object.entries(STEPS)) {
    await step(page, file);
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
    const { metrics } = await session.send("Performance.getMetrics");
    const spent = 1000 * metrics.find((metric) => metric.name === "TaskDuration").value;
    times[name] = spent - before;
    before = spent;
  }
  return times;
}

async function main(executablePath, ...files) {
  const browser = await chromium.launch({ executablePath, args: OFFLINE });
  for (const file of files) {
    const runs = [];
    for (let run = 0; run < RUNS; run++) {
      const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
      runs.push(await measure(page, file));
      await page.close();
    }
    console.log(`${file}: ${(statSync(file).size / 1e6).toFixed(1)} MB, medians of ${RUNS} runs`);
    for (const name of Object.keys(runs[0])) {
      const times = runs.map((run) => run[name]).sort((a, b) => a - b);
      console.log(`  ${name}: ${times[(RUNS - 1) / 2].toFixed(0)} ms`);
    }
  }
  await browser.close();
}

main(...process.argv.slice(2));
