// Answers one request with the prototype's WebAssembly. The runtime's `limits/page.rs` is the other side of this.
(() => {
  "use strict";
  /** @typedef {{ limit: unknown, notes: string[] }} Exceeded */

  const FINISHED = Symbol("finished");

  /**
   * Puts a question to a new instance. Gives its last words, and the evaluation that it was in.
   * @param {WebAssembly.Module} module
   * @param {object} question
   * @returns {Promise<[Answer | { exceeded: Exceeded }, number]>}
   */
  async function attempt(module, question) {
    const bytes = new TextEncoder().encode(JSON.stringify(question));
    let [words, innermost] = ["", 0];
    /** @type {(start: number, length: number) => Uint8Array} */
    const view = (start, length) => new Uint8Array(/** @type {WebAssembly.Memory} */ (exports.memory).buffer, start >>> 0, length >>> 0);
    const strachey = {
      now: () => performance.now(),
      evaluating: (/** @type {number} */ number) => (innermost = number),
      read(/** @type {number} */ start, /** @type {number} */ room) {
        if (room >= bytes.length) view(start, bytes.length).set(bytes);
        return bytes.length;
      },
      finish(/** @type {number} */ start, /** @type {number} */ length) {
        words = new TextDecoder().decode(view(start, length));
        throw FINISHED;
      },
    };
    /** @type {WebAssembly.Exports} */
    const exports = (await WebAssembly.instantiate(module, { strachey })).exports;
    try {
      /** @type {CallableFunction} */ (exports.main)(0, 0);
    } catch (error) {
      if (error === FINISHED) return [JSON.parse(words), innermost];
      // Firefox has a kind of error of its own for a full stack.
      if (!(error instanceof RangeError || (error instanceof Error && error.name === "InternalError"))) throw error;
      return [{ exceeded: { limit: { Stack: 0 }, notes: [] } }, innermost];
    }
    throw new Error("its `main` must call `strachey_runtime::driver::main`");
  }

  addEventListener("message", async ({ data: { module, request } }) => {
    /** @type {[number, Exceeded][]} */
    let cut = [];
    try {
      for (;;) {
        const [words, innermost] = await attempt(module, { request, cut });
        if (!("exceeded" in words)) return postMessage(words);
        // The evaluations within this one will not be made again, and later ones take their numbers.
        cut = [...cut.filter(([number]) => number < innermost), [innermost, words.exceeded]];
      }
    } catch (error) {
      postMessage({ status: 1, text: "", message: `error: the prototype stopped\n${error}`, outcome: "" });
    }
  });
})();
