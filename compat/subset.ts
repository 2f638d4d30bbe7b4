import assert from "node:assert/strict";

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !ArrayBuffer.isView(value);
}

/** `actual`, without the fields that `expected` does not name. */
function narrowed(actual: unknown, expected: unknown): unknown {
  if (Array.isArray(actual) && Array.isArray(expected)) {
    return actual.map((item, index) => narrowed(item, expected[index]));
  }
  if (!isRecord(actual) || !isRecord(expected) || Array.isArray(actual)) return actual;

  const fields = Object.keys(expected).map((key) => [key, narrowed(actual[key], expected[key])]);
  return Object.fromEntries(fields);
}

/**
 * Asserts that a value has all that a release gave. An object may have gained fields, at any depth,
 * but a list must have the same items in the same order.
 *
 * @example
 * ```ts
 * assertSubset({ status: "pass", addedLater: 1 }, { status: "pass" });
 * ```
 */
export function assertSubset(actual: unknown, expected: unknown): void {
  assert.deepEqual(narrowed(actual, expected), expected);
}
