// Requests to the PLC.

/** The PLC has answered with an error status. */
export class HttpError extends Error {
  /**
   * @param {string} message
   * @param {number} status
   */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

const timeoutMs = 15_000;

/**
 * @param {string} path
 * @param {RequestInit} options
 * @returns {Promise<any>}
 */
async function request(path, options) {
  const response = await fetch(`api/${path}`, {
    signal: AbortSignal.timeout(timeoutMs),
    ...options,
  });
  if (!response.ok) {
    const { error } = await response.json().catch(() => ({}));
    throw new HttpError(error ?? `HTTP ${response.status} ${response.statusText}`, response.status);
  }
  return response.json();
}

/**
 * @param {string} path
 * @param {Record<string, string | number>} query
 */
export function get(path, query = {}) {
  const pairs = Object.entries(query).map(
    ([name, value]) => `${name}=${encodeURIComponent(value)}`,
  );
  return request(pairs.length > 0 ? `${path}?${pairs.join("&")}` : path, {});
}

/**
 * @param {string} path
 * @param {object} body
 */
export function post(path, body, token = "") {
  const headers = new Headers({ "Content-Type": "application/json" });
  if (token) {
    headers.set("Authorization", `Bearer ${token}`);
  }
  return request(path, { method: "POST", headers, body: JSON.stringify(body) });
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
