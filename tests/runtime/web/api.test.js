// The JSON API, the metrics and the health check, against a running PLC.

/** @import { Logic, Span, Variable } from "../../../runtime/web/page/types.js" */
/** @import { Station } from "./station.js" */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";

import { waitUntil, withStation } from "./station.js";

/** @param {{ variables: Variable[] }} members */
const pathsOf = ({ variables }) => variables.map((variable) => variable.path);

/** @type {Record<string, (plc: Station) => Promise<void>>} */
const tests = {
  async "values come by any name, and a bad name spoils no other"(plc) {
    const names = ["limit", "D5", "W1.03", "Label", "Table[9999]", "Limt", "Feed"];
    const { values, errors } = await plc.get(`/api/values?name=${names.join("&name=")}`);

    assert.deepEqual(values, {
      limit: "-2",
      D5: "65534",
      "W1.03": "1",
      Label: "<img src=x>",
      "Table[9999]": "77",
    });
    assert.match(errors.Limt, /did you mean 'Limit'/);
    assert.match(errors.Feed, /no single value/);
  },

  async "clients that read different places at once each get their own"(plc) {
    const indexes = [1, 31, 32, 33, 4000, 9998];
    for (const index of indexes) {
      await plc.change("set", { name: `Table[${index}]`, value: index });
    }
    const read = async (/** @type {number} */ index) =>
      Object.values((await plc.get(`/api/values?name=Table[${index}]`)).values).map(Number);
    assert.deepEqual((await Promise.all(indexes.map(read))).flat(), indexes);
  },

  async "a body is JSON whatever its type is called, and so is every error"(plc) {
    const form = { "Content-Type": "application/x-www-form-urlencoded" };
    const names = Array.from({ length: 2000 }, (_, index) => `Table[${index}]`);
    const { text } = await plc.send("POST", "/api/values", form, JSON.stringify({ names }));
    assert.equal(Object.keys(JSON.parse(text).values).length, names.length);

    for (const path of ["/metrics", "/api/Set", `/api/${"x".repeat(100)}`]) {
      assert.match((await plc.send("POST", path, form, "{}")).text, /^\{"error":/, path);
    }
  },

  async "memory comes word by word, up to its end"(plc) {
    assert.deepEqual((await plc.get("/api/memory?area=D&first=4&count=3")).words, [0, 65534, 0]);
    assert.deepEqual((await plc.get("/api/memory?area=W&count=2")).words, [0, 8]);
    assert.deepEqual((await plc.get("/api/memory?area=D&first=16383")).words, [0]);
    assert.match((await plc.get("/api/memory?area=W&first=127&count=2")).error, /from 0 to 1$/);
  },

  async "variables come in pages, and by search"(plc) {
    const page = await plc.get("/api/variables?parent=Table&offset=9998&limit=5");
    assert.equal(page.total, 10_000);
    assert.deepEqual(pathsOf(page), ["Table[9998]", "Table[9999]"]);

    const searches = {
      "feed%20pt": ["Feed.Delay.PT"],
      ton: ["Feed.Delay", "Lights.Late"],
      d5: ["D5", "Limit"],
      "Table[12]": ["Table[12]"],
      nowhere: [],
    };
    for (const [words, paths] of Object.entries(searches)) {
      assert.deepEqual(pathsOf(await plc.get(`/api/variables?search=${words}`)), paths);
    }
  },

  async "a task is its blocks and its text, in their order"(plc) {
    /** @type {Logic} */
    const { sections } = await plc.get("/api/logic?task=main");
    const names = sections.map((it) => (it.form === "box" ? it.instance.path : it.form));
    assert.deepEqual(names, ["Meter", "text", "Feed", "Lights", "Batch"]);

    assert(sections[2].form === "box");
    assert.equal(sections[2].inputs[0].wired, "Ready AND (Switch OR Limit < 0)");
  },

  async "literals on a wire are written as in Structured Text"(plc) {
    const [box] = (await plc.get("/api/logic?task=Spare")).sections;
    assert.equal(box.inputs[0].wired, "Label = 'it$'s $$5$0A' OR Meter.Value[1] > 1.0e+20 * 2.0");
  },

  async "an instance's input in a drawing names the variable that holds it"(plc) {
    const [{ elements }] = (await plc.get("/api/logic?instance=Lights")).sections;
    assert.equal(elements.at(-1).inputs[0].variable.path, "Lights.Late.PT");
  },

  async "names in a body are found from its instance, and pins from their callee"(plc) {
    const [text] = (await plc.get("/api/logic?instance=Feed")).sections;
    const named = text.lines.flat().flatMap((/** @type {Span} */ it) => it.variable?.path ?? []);

    assert.equal(text.first_line, 5);
    assert.deepEqual(
      named.join(" "),
      "Feed.Delay Feed.Delay.IN Feed.Run Feed.Delay.PT Feed.Moving Feed.Delay.Q",
    );
  },

  async "a body's first line keeps its indentation"(plc) {
    const [{ lines }] = (await plc.get("/api/logic?instance=Feed")).sections;
    assert.equal(lines[0][0].text, "    ");
  },

  async "a force holds until it is released, and is logged"(plc) {
    const forced = JSON.parse((await plc.change("force", { name: "Ticks", value: "5" })).text);
    assert.deepEqual(forced.forces, [{ name: "Ticks", value: "5" }]);
    assert.equal((await plc.get("/api/values?name=Ticks")).values.Ticks, "5");
    await waitUntil(() => plc.log.includes("the monitor from 127.0.0.1"));

    await plc.change("unforce", { all: true });
    await waitUntil(() => Number(plc.control("get", "Ticks")) > 10);
  },

  async "a change that cannot be made says why"(plc) {
    /** @type {[string, object, RegExp][]} */
    const cases = [
      ["set", { name: "Limit", value: "70000" }, /Limit/],
      ["set", { name: "Limit" }, /needs \\"value/],
      ["set", [], /JSON object/],
      ["start", { reset: "yes" }, /true or false/],
      ["values", { names: [1] }, /array of strings/],
    ];
    for (const [command, body, message] of cases) {
      const { status, text } = await plc.change(command, body);
      assert.equal(status, 400);
      assert.match(text, message);
    }
    assert.equal(plc.control("get", "Limit"), "-2");
  },

  async "health follows STOP, FAULT and the recovery"(plc) {
    const health = async () => {
      const { status, text } = await plc.send("GET", "/healthz");
      return `${status} ${text.trim()}`;
    };
    assert.equal(await health(), "200 RUN");
    await plc.change("stop");
    assert.equal(await health(), "503 STOP");
    await plc.change("start");

    await plc.change("set", { name: "Pick", value: -1 });
    const fault = await waitUntil(async () => (await plc.get("/api/status")).fault);
    assert.match(fault.source_line, /Table\[Pick\]/);
    assert.equal(await health(), "503 FAULT");

    await plc.change("start");
    assert.equal(await health(), "200 RUN");
  },

  async "values go on after a reload"(plc) {
    await plc.change("set", { name: "Table[3]", value: 33 });
    plc.control("reload");
    assert.equal((await plc.get("/api/values?name=Table[3]")).values["Table[3]"], "33");
  },

  async "the trend counts each scan once"(plc) {
    await waitUntil(async () => (await plc.get("/api/timing?after=1")).trend.length > 0);

    /** @type {import("../../../runtime/web/page/types.js").Timing} */
    const { trend } = await plc.get("/api/timing");
    const scans = trend.reduce((sum, point) => sum + point.scans, 0);
    assert(scans > 0 && scans <= JSON.parse(plc.control("status", "--json")).scans);
    assert(trend.every(({ scan_ns }) => scan_ns.p50 <= scan_ns.p99 && scan_ns.p99 <= scan_ns.max));
  },

  async "the metrics pass promtool, and keep names as text"(plc) {
    const text = await waitUntil(async () => {
      const metrics = (await plc.send("GET", "/metrics")).text;
      return metrics.includes('takt_modbus_unit_up{link="Field",unit="1"} 1') && metrics;
    });
    assert(text);

    const check = spawnSync("promtool", ["check", "metrics"], { input: text, encoding: "utf8" });
    assert.equal(check.status, 0, check.error?.message ?? check.stderr);
    assert.doesNotMatch(text, /^(?!takt_|# (HELP|TYPE) takt_|$)/m);
    assert(text.includes(String.raw`takt_info{project="<b>\"plant\\"} 1`));
    assert.match(text, /^takt_scan_duration_seconds_bucket\{le="\+Inf"\} [1-9]/m);
  },
};

test("the API", (suite) =>
  withStation(async (plc) => {
    for (const [name, run] of Object.entries(tests)) {
      await suite.test(name, () => run(plc));
    }
  }));
