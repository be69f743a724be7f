// What the monitor refuses, and that the PLC goes on regardless.

/** @import { Station } from "./station.js" */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { test } from "node:test";

import { plant, takt, token, waitUntil, withStation } from "./station.js";

/**
 * Sends bytes as they are, and gives all that comes back until the monitor hangs up.
 * @param {Station} plc
 * @param {string} bytes
 */
async function exchange(plc, bytes) {
  const socket = connect(plc.port, "127.0.0.1").setEncoding("utf8");
  let reply = "";
  socket.on("data", (text) => (reply += text)).on("error", () => {});
  socket.write(bytes);
  await new Promise((resolve) => socket.on("close", resolve));
  return reply;
}

/** @type {Record<string, (plc: Station) => Promise<void>>} */
const tests = {
  async "no change is made without the right token"(plc) {
    for (const command of ["set", "force", "unforce", "stop", "start"]) {
      for (const guess of ["", "wrong", token.slice(0, -1), token + token]) {
        const { status } = await plc.change(command, { name: "Limit", value: "9" }, guess);
        assert.equal(status, 401, `${command} with '${guess}'`);
      }
      assert.equal((await plc.send("GET", `/api/${command}`)).status, 405);
    }
    assert.equal(plc.control("get", "Limit"), "-2");
    assert.equal((await plc.get("/api/status")).state, "RUN");
  },

  async "other sites are refused, by Host and by Origin"(plc) {
    /** @type {[Record<string, string>, number][]} */
    const cases = [
      [{ Host: "localhost:1" }, 200],
      [{ Host: "[::1]:8080", Origin: "http://[::1]:8080" }, 200],
      [{ Host: "other.example" }, 403],
      [{ Host: "localhost.other.example" }, 403],
      [{ Host: "127.0.0.1.other.example" }, 403],
      [{ Origin: "http://other.example" }, 403],
      [{ Origin: "http://127.0.0.1:1" }, 403],
      [{ Origin: "null" }, 403],
    ];
    for (const [headers, status] of cases) {
      const all = { Authorization: `Bearer ${token}`, ...headers };
      assert.equal((await plc.send("GET", "/", all)).status, status, JSON.stringify(headers));
      assert.equal((await plc.send("POST", "/api/start", all)).status, status);
    }
  },

  async "requests that are too large or malformed end their connection"(plc) {
    const post = "POST /api/values HTTP/1.1\r\nHost: localhost\r\n";
    const smuggled = "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n";

    /** @type {[string, number][]} */
    const cases = [
      [`${post}Content-Length: 300000\r\n\r\n${smuggled}`, 413],
      [`${post}Content-Length: 99999999999999999999999\r\n\r\n`, 413],
      [`${post}Content-Length: -1\r\n\r\n`, 400],
      [`${post}Transfer-Encoding: chunked\r\n\r\n`, 411],
      [`${post}Content-Encoding: gzip\r\nContent-Length: 2\r\n\r\nxx`, 415],
      [`${post}${"Filler: 0123456789\r\n".repeat(2000)}\r\n`, 400],
      [`GET /${"a".repeat(9000)} HTTP/1.1\r\nHost: localhost\r\n\r\n`, 414],
      ["nonsense\r\n\r\n", 400],
    ];
    for (const [bytes, status] of cases) {
      const replies = (await exchange(plc, bytes)).match(/HTTP\/1\.1 \d+/g);
      assert.deepEqual(replies, [`HTTP/1.1 ${status}`], bytes.slice(0, 80));
    }

    const names = Array.from({ length: 5001 }, (_, index) => `Table[${index}]`);
    assert.equal((await plc.change("values", { names })).status, 413);
    assert.equal((await plc.send("GET", "/../../etc/passwd")).status, 404);
  },

  async "connections over the limit are turned away, until there is room"(plc) {
    const sockets = Array.from({ length: 80 }, () => connect(plc.port, "127.0.0.1"));
    const replies = sockets.map((socket) => once(socket.setEncoding("utf8"), "data"));
    assert.match((await Promise.any(replies))[0], /^HTTP\/1.1 503/);

    sockets.forEach((socket) => socket.destroy());
    await waitUntil(
      async () => (await plc.send("GET", "/healthz").catch(() => {}))?.status === 200,
    );
  },

  async "the page may load nothing from elsewhere"(plc) {
    const { headers } = await plc.send("GET", "/");
    assert.match(String(headers["content-security-policy"]), /default-src 'self'/);
  },

  async "bad options stop takt before it scans"(plc) {
    const short = join(plc.folder, "short");
    writeFileSync(short, "abc\n");

    /** @type {[string[], number, RegExp][]} */
    const cases = [
      [["--web", "eighty"], 2, /'eighty' is not like 8080/],
      [["--web", "70000"], 2, /is not like 8080/],
      [["--web-token-file", short], 2, /requires --web/],
      [["--web", String(plc.port)], 1, /cannot listen on 127.0.0.1:\d+: Address already in use/],
      [["--web", "0", "--web-token-file", `${short}.not`], 1, /cannot read the token file/],
      [["--web", "0", "--web-token-file", short], 1, /one word of 8 to 512/],
    ];
    for (const [options, status, message] of cases) {
      const command = ["run", plant, "--simulate", "--duration", "1ms", ...options];
      const done = spawnSync(takt, command, { encoding: "utf8" });
      assert.match(done.stderr, message);
      assert.doesNotMatch(done.stderr, /RUN/);
      assert.equal(done.status, status);
    }
  },
};

test("with a token file", (suite) =>
  withStation(async (plc) => {
    for (const [name, run] of Object.entries(tests)) {
      await suite.test(name, () => run(plc));
    }
  }));

test("without a token file it is read-only, under any name that it was given", () =>
  withStation(
    async (plc) => {
      assert.equal((await plc.get("/api/status")).writable, false);
      assert.equal((await plc.send("GET", "/", { Host: "PLC.example:80" })).status, 200);
      assert.equal((await plc.send("GET", "/", { Host: "line.example:8080" })).status, 200);
      for (const guess of ["", token]) {
        const { status, text } = await plc.change("stop", {}, guess);
        assert.equal(status, 403);
        assert.match(text, /read-only/);
      }
    },
    ["--web-host", "plc.example", "--web-host", "line.example:8080"],
  ));
