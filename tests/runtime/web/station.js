// A `takt run` with its monitor on loopback, and the means to talk to it as a user would.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const inTree = (/** @type {string} */ path) => fileURLToPath(new URL(path, import.meta.url));

export const takt = process.env.TAKT ?? inTree("../../../build/takt");
export const plant = inTree("plant/plant.xml");
export const token = "only-for-this-test";

/** Only a failing test waits this long. */
export const patienceMs = 60_000;

/**
 * @template Result
 * @param {() => Result | Promise<Result>} probe
 * @returns {Promise<NonNullable<Result>>} Its first result that is not falsy.
 */
export async function waitUntil(probe) {
  for (const deadline = Date.now() + patienceMs; Date.now() < deadline; await sleep(30)) {
    const result = await probe();
    if (result) {
      return result;
    }
  }
  throw new Error(`gave up waiting for ${probe}`);
}

export class Station {
  folder = mkdtempSync(join(tmpdir(), "takt-web-"));
  tokenFile = join(this.folder, "token");
  port = 0;
  log = "";

  /** @type {import("node:child_process").ChildProcess | undefined} */
  process;

  constructor() {
    writeFileSync(this.tokenFile, `${token}\n`, { mode: 0o600 });
    process.on("exit", () => {
      this.process?.kill("SIGKILL");
      rmSync(this.folder, { recursive: true, force: true });
    });
  }

  get url() {
    return `http://127.0.0.1:${this.port}/`;
  }

  /**
   * Waits for the first scan. A second start takes the same port.
   * @param {string[]} options
   */
  async start(options = ["--web-token-file", this.tokenFile]) {
    const where = ["--state", this.folder, "--listen", "127.0.0.1", "--web", String(this.port)];
    const child = spawn(takt, ["run", plant, "--simulate", ...where, ...options]);
    this.process = child;
    this.log = "";
    child.stderr.on("data", (text) => (this.log += text));

    const [, port] = await waitUntil(() => {
      if (child.exitCode !== null) {
        throw new Error(`takt has ended: ${this.log}`);
      }
      return /monitor: http:\/\/127\.0\.0\.1:(\d+)\//.exec(this.log);
    });
    this.port = Number(port);
    await waitUntil(async () => (await this.get("/api/status")).scans > 0);
  }

  /** Fails if takt does not end well, as after a sanitizer's report. */
  async stop() {
    const child = this.process;
    if (child?.exitCode === null && child.kill()) {
      await once(child, "exit");
    }
    if (child?.exitCode !== 0) {
      throw new Error(`takt ended with ${child?.exitCode ?? child?.signalCode}: ${this.log}`);
    }
  }

  /** @param {string[]} command As in `takt get`. */
  control(...command) {
    const done = spawnSync(takt, [...command, "--state", this.folder], { encoding: "utf8" });
    if (done.status !== 0) {
      throw new Error(done.stderr);
    }
    return done.stdout.trim();
  }

  /**
   * @param {string} method
   * @param {string} path
   * @param {Record<string, string>} headers
   */
  async send(method, path, headers = {}, body = "") {
    const options = { host: "127.0.0.1", port: this.port, method, path, headers, agent: false };
    const sent = request(options).end(body || undefined);

    /** @type {import("node:http").IncomingMessage} */
    const reply = (await once(sent, "response"))[0];
    let text = "";
    for await (const part of reply.setEncoding("utf8")) {
      text += part;
    }
    return { status: reply.statusCode, headers: reply.headers, text };
  }

  /** @param {string} path */
  async get(path) {
    return JSON.parse((await this.send("GET", path)).text);
  }

  /**
   * @param {string} command
   * @param {object} body
   */
  change(command, body = {}, secret = token) {
    /** @type {Record<string, string>} */
    const headers = secret ? { Authorization: `Bearer ${secret}` } : {};
    return this.send("POST", `/api/${command}`, headers, JSON.stringify(body));
  }
}

/**
 * Runs `tests` while a station does. Node.js 18 has no hooks that would do it for a whole file.
 * @param {(station: Station) => Promise<void>} tests
 * @param {string[]} [options]
 */
export async function withStation(tests, options) {
  const station = new Station();
  await station.start(options);
  try {
    await tests(station);
  } finally {
    await station.stop();
  }
}
