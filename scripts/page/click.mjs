// Clicks through the configurator's page in Chromium, and sets all that it shows against the command's answers.
//
// Usage: node click.mjs LONGEDGE [MODEL...]
// The browser is $CHROMIUM, or `chromium` on the path. With $SCREENSHOT, a picture of the sample goes to that file.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import readline from "node:readline";
import url from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

const STEPS = 12;
const [longedge, ...models] = process.argv.slice(2);
const bicycle = url.fileURLToPath(new URL("../../cnf_samples/bicycle.xml", import.meta.url));
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "longedge-page-"));
const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });

/** Runs `work` on the page of a model, offline. @param {string} model @param {(page: Page) => Promise<void>} work */
async function withPage(model, work) {
  const file = path.join(scratch, "page.html");
  execFileSync(longedge, ["configure", "-q", model, "--page", file]);
  const page = await browser.newPage({ viewport: { width: 1040, height: 520 }, offline: true });
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => /^(file|blob):/.test(request.url()) || faults.push(request.url()));
  await page.goto(url.pathToFileURL(file).href);
  await work(page);
  assert.deepEqual(faults, []);
  await page.close();
}

/** A session of the command. @param {string} model */
function command(model) {
  const child = spawn(longedge, ["configure", "-q", "--json", model], { stdio: ["pipe", "pipe", "inherit"] });
  const answers = readline.createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    /** @param {string} request */
    async ask(request) {
      child.stdin.write(`${request}\n`);
      return JSON.parse((await answers.next()).value);
    },
    close: () => child.stdin.end(),
  };
}

/** The name and the status of each row in sight. @param {Page} page */
function shown(page) {
  return page.$$eval(".row", (rows) => rows.map((row) => [".name", ".status"].map((part) => row.querySelector(part)?.textContent || "open")));
}

/** Finds a feature with the search box, and clicks one of its buttons. @param {Page} page @param {string} name @param {string} button */
async function click(page, name, button) {
  await page.fill("#search", name);
  await page.press("#search", "Enter");
  await page.click(`.row[aria-selected="true"] ${button}`);
  assert.equal(await page.textContent("#why strong"), name);
}

/** @param {string} model @param {Page} page */
async function randomSession(model, page) {
  const [ours, trial] = [command(model), command(model)];
  let seed = 1;
  const pick = (/** @type {string[]} */ names) => names[(seed = (seed * 48271) % 2147483647) % names.length];
  const statuses = ["selected", "deselected", "forced", "excluded", "open"];
  let state = await ours.ask("state");
  for (let step = 0; step < STEPS; step++) {
    const chosen = [...state.selected, ...state.deselected];
    if (chosen.length > 0 && (step % 4 === 3 || state.open.length === 0)) {
      const name = pick(chosen);
      await click(page, name, state.selected.includes(name) ? ".yes" : ".no");
      await ours.ask(`retract ${name}`);
    } else {
      const [name, request] = [pick(state.open), pick(["select", "select", "deselect"])];
      await click(page, name, request === "select" ? ".yes" : ".no");
      await ours.ask(`${request} ${name}`);
    }
    state = await ours.ask("state");
    assert.deepEqual(await page.locator(".count").allTextContents(), statuses.map((status) => `${state[status].length} ${status}`));

    // The opposite of a settled feature is refused, for choices that are enough and of which each is needed.
    const status = pick(["forced", "excluded"].filter((each) => state[each].length > 0));
    if (status === undefined) continue;
    const name = pick(state[status]);
    await click(page, name, status === "forced" ? ".no" : ".yes");
    assert.match((await page.textContent("#latest .refused")) ?? "", /cannot be/);
    const causes = await page.locator("#why .chip").allTextContents();
    for (const cause of causes) await trial.ask(`${state.selected.includes(cause) ? "select" : "deselect"} ${cause}`);
    const why = await trial.ask(`why ${name}`);
    assert.deepEqual([why.status, why.choices], [status, causes]);
    for (const cause of causes) await trial.ask(`retract ${cause}`);

    await page.fill("#search", "");
    const rows = await shown(page);
    assert.ok(rows.length > 0 && rows.length < 40, "only the rows in sight exist");
    for (const [row, rowStatus] of rows) assert.ok(state[rowStatus].includes(row), `${row} is not ${rowStatus}`);
  }
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  const input = `${fs.readFileSync(await download.path(), "utf8")}state\n`;
  const replayed = execFileSync(longedge, ["configure", "-q", "--json", model], { input, encoding: "utf8", maxBuffer: 1 << 28 });
  assert.deepEqual(JSON.parse(replayed.trim().split("\n").at(-1) ?? ""), state);
  const counts = await page.locator(".count").allTextContents();
  await page.click("#reset");
  assert.equal(await page.textContent(".count.selected"), "0 selected");
  await page.setInputFiles("#file", await download.path());
  await page.waitForSelector("text=You opened a file.");
  assert.deepEqual(await page.locator(".count").allTextContents(), counts);
  ours.close();
  trial.close();
}

/** @param {Page} page */
async function byKeyboard(page) {
  const press = async (/** @type {string[]} */ ...keys) => {
    for (const key of keys) await page.keyboard.press(key);
    return Object.fromEntries(await shown(page));
  };
  assert.equal((await press("/", "o", "f", "f", "Enter", "Space")).offroad, "selected");
  assert.equal((await press("/", "Backspace", "ArrowDown")).racing_bars, "excluded");
  assert.equal((await press("ArrowDown", "ArrowLeft")).city, undefined);
  assert.equal((await press("ArrowRight", "End", "ArrowUp", "ArrowUp", "ArrowUp", "-")).carbon_frame, "forced");
  assert.equal((await press("Delete")).carbon_frame, "open");
  assert.equal((await press("Control+z", "ArrowUp")).carbon_frame, "forced");
  assert.deepEqual(await page.locator("#why .chip").allTextContents(), ["offroad", "motor"]);
  if (process.env.SCREENSHOT) {
    await press("ArrowDown", "Delete", "-", "ArrowUp");
    await page.screenshot({ path: process.env.SCREENSHOT });
  }
}

/** @param {string} name @param {string} text */
function written(name, text) {
  fs.writeFileSync(path.join(scratch, name), text);
  return path.join(scratch, name);
}

const oddNames = ["</script><script>console.log(1)</script>", "<img src=x onerror=console.log(2)>", "<!--", "__proto__", "a  \"b\" & 'ü' $& \\"];
const odd = written("<b>odd.cnf", `${oddNames.map((name, at) => `c ${at + 1} ${name}\n`).join("")}p cnf 6 3\n-1 2 0\n-2 -3 4 0\n5 6 0\n`);
const branches = Array.from({ length: 2000 }, (_, at) => at);
const leaves = (/** @type {number} */ at) => [..."abcdefgh"].map((leaf) => `     F${at}${leaf}\n`).join("");
const tree = branches.map((at) => `   F${at}\n    ${at % 2 ? "or" : "alternative"}\n${leaves(at)}`).join("");
const rules = branches.slice(1).map((at) => ` F${at}a => F${at >> 1}b\n`).join("");
const large = written("large.uvl", `features\n Root\n  optional\n${tree}constraints\n${rules}`);

try {
  await withPage(bicycle, byKeyboard);
  await withPage(odd, async (page) => {
    assert.deepEqual((await shown(page)).map(([name]) => name), [...oddNames, "6"]);
    assert.deepEqual([await page.title(), await page.locator("img, b").count()], ["<b>odd.cnf", 0]);
  });
  for (const model of [bicycle, odd, large, ...models]) {
    await withPage(model, (page) => randomSession(model, page));
    console.log(`${path.basename(model)}: the page agrees with the command`);
  }
} catch (error) {
  console.error(error);
  process.exitCode = 1;
} finally {
  await browser.close();
  fs.rmSync(scratch, { recursive: true });
  process.exit();
}
