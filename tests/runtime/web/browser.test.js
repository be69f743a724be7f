// The page, in Chromium, against a running PLC.

/** @import { Page } from "playwright-core" */
/** @import { Station } from "./station.js" */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { launchChromium } from "./chromium.js";
import { patienceMs, token, waitUntil, withStation } from "./station.js";

/**
 * @param {Page} page
 * @param {string} selector
 * @param {string | RegExp} [hasText]
 */
function shows(page, selector, hasText) {
  return page.locator(selector, { hasText }).first().waitFor({ state: "attached" });
}

/**
 * @param {Page} page
 * @param {string} name
 */
function press(page, name) {
  return page.getByRole("button", { name, exact: true }).click();
}

/**
 * @param {Page} page
 * @param {string} path
 */
async function seeItRise(page, path) {
  const read = async () => Number(await page.textContent(`main [data-path="${path}"]`));
  const first = await waitUntil(read);
  await waitUntil(async () => (await read()) > first);
}

/** @type {Record<string, (page: Page, plc: Station) => Promise<void>>} */
const tests = {
  async "the overview shows the state and the timing"(page, plc) {
    await page.goto(plc.url);
    await shows(page, "#state", "RUN");
    assert.equal(await page.textContent("#project"), '<b>"plant\\');
    await shows(page, ".histogram rect");
    await shows(page, ".chart canvas");
  },

  async "values change beside the code, and one can step into an instance"(page) {
    await page.getByRole("link", { name: "Logic" }).click();
    await seeItRise(page, "Ticks");
    await shows(page, ".comment", "<i>wraps");

    await page.locator(".box > a", { hasText: "Feed" }).click();
    await shows(page, '.listing [data-path="Feed.Delay.Q"]', "TRUE");
    await page.locator(".listing a", { hasText: "Delay" }).click();
    await shows(page, '.box [data-path="Feed.Delay.ET"]', "T#20ms");
  },

  async "a force needs a confirmation and the token, and then power flows"(page, plc) {
    await page.goto(`${plc.url}#logic?instance=Lights`);
    await shows(page, ".wire.off");
    await page.click('.contact[data-path="Switch"] .lamp');
    await press(page, "Force…");

    await press(page, "Confirm");
    await shows(page, ".problem", "needs the token");
    assert.equal(plc.control("get", "Switch"), "0");

    await page.getByLabel("Token").fill(token);
    await press(page, "Confirm");
    await shows(page, '.coil.on[data-path="Lamp"]');
    await shows(page, ".contact.forced");
    await shows(page, "#forces", "1 forced");
    assert.equal(await page.locator(".wire.on").count(), 2);
    assert.equal(plc.control("get", "Lamp"), "1");
  },

  async "a chart shows its active step"(page, plc) {
    await page.goto(`${plc.url}#logic?instance=Batch`);
    await shows(page, ".step.on", "Filling");
    await shows(page, ".readout", "Lamp TRUE");
    plc.control("force", "Switch", "0");
    await shows(page, ".step.on", "Idle");
    assert.equal(await page.locator(".step.on").count(), 1);
  },

  async "a trend can be exported, and a string stays text"(page) {
    await page.getByRole("link", { name: "Variables" }).first().click();
    await shows(page, '[data-path="Label"]', "'<img src=x>'");
    assert.equal(await page.locator("main img").count(), 0);

    await press(page, "Trend Ticks");
    await shows(page, ".lane canvas");
    const [download] = await Promise.all([
      page.waitForEvent("download"),
      press(page, "Export CSV"),
    ]);
    assert.match(readFileSync(await download.path(), "utf8"), /^time,Ticks\n[-\d]+T[\d:.]+Z,\d+\n/);
  },

  async "of 10,000 variables only those in sight exist"(page) {
    await page.getByLabel("Search").fill("Table");
    await waitUntil(async () => {
      await page.locator(".tree").evaluate((tree) => (tree.scrollTop = tree.scrollHeight));
      return page.locator('[data-path="Table[9999]"]', { hasText: "77" }).count();
    });
    assert((await page.locator(".tree .value").count()) < 100);
  },

  async "memory and Modbus are shown"(page) {
    await page.getByRole("link", { name: "D memory" }).click();
    await page.getByLabel("Notation").selectOption("Hexadecimal");
    await shows(page, '[data-path="D5"]', "FFFE");
    await page.getByRole("link", { name: "W memory" }).click();
    await shows(page, '.on[data-path="W1.03"]');

    await page.getByRole("link", { name: "Modbus" }).click();
    await shows(page, "td .badge", "up");
    await shows(page, ".frames td", /read/i);
  },

  async "a fault shows its source line, and start recovers"(page, plc) {
    plc.control("set", "Pick", "10000");
    await shows(page, ".banner pre", "Table[Pick]");
    await press(page, "Start…");
    await press(page, "Confirm");
    await shows(page, "#state", "RUN");
  },

  async "values are stale while the PLC is silent or gone, and live again after"(page, plc) {
    await page.goto(`${plc.url}#logic`);
    await seeItRise(page, "Ticks");

    plc.process?.kill("SIGSTOP");
    await shows(page, ".stale #lost", "does not answer").finally(() =>
      plc.process?.kill("SIGCONT"),
    );
    const live = await page.waitForFunction(
      () => document.querySelector("body:not(.stale) #state")?.textContent,
    );
    assert.equal(await live.jsonValue(), "RUN");

    await plc.stop();
    await shows(page, ".stale #lost", "connection to the PLC is lost");
    await plc.start([]);
    await page.locator("#read-only").waitFor();
    await shows(page, "body:not(.stale)");
    await seeItRise(page, "Ticks");
    assert(await page.locator("#stop").isHidden());
  },
};

test("the page", (suite) =>
  withStation(async (plc) => {
    const browser = await launchChromium();
    try {
      const page = await browser.newPage();
      page.setDefaultTimeout(patienceMs);

      /** @type {string[]} */
      const troubles = [];
      page.on("pageerror", (error) => troubles.push(error.message));
      page.on("request", (it) => it.url().startsWith(plc.url) || troubles.push(it.url()));

      for (const [name, run] of Object.entries(tests)) {
        await suite.test(name, () => run(page, plc));
      }
      assert.deepEqual(troubles, []);
    } finally {
      await browser.close();
    }
  }));
