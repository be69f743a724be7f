// Power flow and the writing of values, which need no browser.

/** @import { Part, Pin } from "../../../runtime/web/page/types.js" */

import assert from "node:assert/strict";
import { test } from "node:test";

import { Circuit, Flow } from "../../../runtime/web/page/flow.js";
import { formatDuration, formatValue } from "../../../runtime/web/page/format.js";

/**
 * @param {string} name
 * @param {number[]} sources
 * @returns {Pin}
 */
function pin(name, ...sources) {
  const wires = sources.map((from) => ({ from, output: 0, route: [] }));
  return { name, x: 0, y: 0, modifier: "", variable: null, wires };
}

/**
 * @param {string} kind
 * @param {string} text A single letter is a BOOL variable.
 * @param {Pin[]} inputs
 * @returns {Part}
 */
function part(kind, text, inputs = [], modifier = "") {
  const variable = {
    path: text,
    type: "BOOL",
    kind: /** @type {const} */ ("bool"),
    constant: false,
  };
  const place = { x: 0, y: 0, width: 0, height: 0 };
  const rest = { instance: "", initial: false, actions: [], operands: [], outputs: [pin("OUT")] };
  const named = /^[a-z]$/.test(text) ? variable : null;
  return { kind, text, inputs, modifier, variable: named, ...place, ...rest };
}

/**
 * What leaves the last part: "1", "0", or "?" if that cannot be known.
 * @param {Part[]} parts
 * @param {string} bits Of a, b and c.
 */
function result(parts, bits = "") {
  const values = new Map([...bits].map((bit, index) => ["abc"[index], bit]));
  values.forEach((bit, name) => bit === "?" && values.delete(name));
  return new Flow(new Circuit(parts), values).output(parts.length - 1, 0)?.text ?? "?";
}

test("a rung conducts as (a OR b) AND NOT c, and admits what it cannot know", () => {
  const rung = [
    part("left_rail", ""),
    part("contact", "a", [pin("", 0)]),
    part("contact", "b", [pin("", 0)]),
    part("contact", "c", [pin("", 1, 2)], "negated"),
    part("coil", "d", [pin("", 3)]),
  ];
  const table = { "000": "0", 100: "1", "010": "1", 111: "0", "?10": "1", "?00": "?", "??1": "0" };
  for (const [bits, expected] of Object.entries(table)) {
    assert.equal(result(rung, bits), expected, bits);
  }
  assert.deepEqual(
    new Set(new Circuit(rung).upstreamVariables([rung[3]]).map((it) => it.path)),
    new Set("abcd"),
  );
});

test("functions are redone only where there is no doubt", () => {
  const table = [
    ["GT", "10", "9", "1", "1"],
    ["GT", "10", "9", "0", "0"],
    ["le", "INT#2", "1.5", "1", "0"],
    ["EQ", "9007199254740993", "9007199254740992", "1", "?"],
    ["GT", "x + 1", "0", "1", "?"],
    ["EQ", "t#1m1.1s", "TIME#61100ms", "1", "1"],
    ["AND", "TRUE", "FALSE", "1", "0"],
    ["AND", "6", "3", "1", "?"],
    ["XOR", "TRUE", "FALSE", "1", "1"],
    ["ADD", "1", "2", "1", "?"],
    ["constructor", "1", "2", "1", "?"],
  ];
  for (const [name, first, second, enable, expected] of table) {
    const inputs = ["a", first, second].map((text) => part("in_variable", text));
    const block = part("block", name, [pin("EN", 0), pin("IN1", 1), pin("IN2", 2)]);
    assert.equal(result([...inputs, block], enable), expected, `${name}(${first}, ${second})`);
  }
});

test("another result is read from what it alone is wired to", () => {
  const [left, right] = [part("block", "Mine"), part("block", "Mine")];
  const { variable } = part("in_variable", "a");

  /** @type {[Part, string | undefined][]} */
  const table = [
    [part("out_variable", "a", [pin("", 0)]), "1"],
    [part("coil", "a", [pin("", 0)]), "1"],
    [part("block", "TON", [{ ...pin("IN", 0), variable }]), "1"],
    [part("block", "TON", [{ ...pin("IN", 0), variable, modifier: "negated" }]), undefined],
    [part("coil", "a", [pin("", 0)], "set"), undefined],
    [part("out_variable", "a", [pin("", 0, 1)]), undefined],
  ];
  for (const [row, [target, expected]] of table.entries()) {
    const flow = new Flow(new Circuit([left, right, target]), new Map([["a", "1"]]));
    assert.equal(flow.output(0, 0)?.text, expected, `row ${row}`);
  }
});

test("a feedback wire ends, and a continuation carries what its connector got", () => {
  const loop = [part("in_variable", "a"), part("block", "OR", [pin("IN1", 0), pin("IN2", 1)])];
  assert.equal(result(loop, "1"), "1");
  assert.equal(result(loop, "0"), "?");

  const far = [loop[0], part("connector", "Far", [pin("", 0)]), part("continuation", "FAR")];
  assert.equal(result(far, "1"), "1");
});

test("values are written as engineers write them", () => {
  assert.deepEqual([0, 999, 999_600, 1_234_567, 75e9].map(formatDuration), [
    "0 ns",
    "999 ns",
    "1 ms",
    "1.23 ms",
    "75 s",
  ]);
  assert.equal(formatValue("time", "3690000"), "T#1h1m30s");
  assert.equal(formatValue("time", "-1500"), "T#-1.5s");
  assert.equal(formatValue("bits", "18446744073709551615"), "16#FFFFFFFFFFFFFFFF");
  assert.equal(formatValue("real", "60"), "60.0");
  assert.equal(formatValue("real", "16777216"), "16777216.0");
  assert.equal(formatValue("real", "nan"), "nan");
});
